// Whole paths on a grid of ages, from draws of a random walk at its layers: stage 6 of Parnell et al.
import { InputError, type Random } from '../../dsl/index.js';

/** One draw of one variable's walk. Ages may be in any unit, which the other fields then share. */
export interface WalkDraw {
  /** They never decrease, and may tie. */
  readonly ages: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  /** Of the step from each layer to the next. */
  readonly variances: ArrayLike<number>;
  /**
   * The inverse Gaussian shape of a step's variance over the square of its duration: ηφ.
   * Without it, as in a Brownian or smooth walk, a step's variance is shared out in proportion to time.
   */
  readonly shape?: number;
  /** The mean change per unit of time, μ. Default: 0. */
  readonly drift?: number;
}

/** Nothing is extrapolated: both are NaN wherever the draw's ages do not reach. */
export interface Path {
  /** At each age of the grid. */
  readonly values: Float64Array;
  /** Of the step from each age of the grid to the next. */
  readonly variances: Float64Array;
}

/**
 * The later part of a variance over the earlier part, given their sum (equation 6). That ratio is a mixture of an
 * inverse Gaussian and its length-biased form, so it is one of the two roots that a χ² draw gives.
 */
function drawRatio(random: Random, variance: number, before: number, after: number, shape: number): number {
  const even = after / before;
  if (shape === Infinity) return even;
  const w = (variance * random.normal() ** 2) / (2 * shape * before * after);
  const root = 1 + w + Math.sqrt(w) * Math.sqrt(w + 2);
  return random.uniform() * (1 + even) < even + (1 - even) / (1 + root) ? even * root : even / root;
}

function checkWalk({ ages, values, variances, shape = Infinity }: WalkDraw, grid: ArrayLike<number>): void {
  if (values.length !== ages.length || variances.length !== ages.length - 1) {
    throw new InputError(
      `A walk at ${ages.length} ages needs as many values and one variance fewer, not ${values.length} and ${variances.length}.`,
    );
  }
  if (!(shape > 0)) throw new InputError(`A walk's shape is ${shape}, but must be above 0.`);
  for (let i = 1; i < ages.length; i++) {
    if (ages[i] >= ages[i - 1] && variances[i - 1] >= 0) continue;
    throw new InputError(
      `Step ${i} of the walk runs from age ${ages[i - 1]} to ${ages[i]} with variance ${variances[i - 1]}. ` +
        'Give the youngest layer first, and variances of 0 or more.',
    );
  }
  for (let k = 1; k < grid.length; k++) {
    if (!(grid[k] > grid[k - 1]))
      throw new InputError(`The grid's ages must increase, unlike number ${k + 1}.`);
  }
}

/**
 * Draws a whole path through the layers. Each age of the grid cuts what is left of its step in two: the inverse
 * Gaussian bridge shares out the variance, and the Brownian bridge on that variance gives the value.
 */
export function bridge(walk: WalkDraw, grid: ArrayLike<number>, random: Random): Path {
  checkWalk(walk, grid);
  const { ages, shape = Infinity, drift = 0 } = walk;
  const values = new Float64Array(grid.length).fill(NaN);
  const variances = new Float64Array(Math.max(0, grid.length - 1)).fill(NaN);
  let next = 0;
  while (next < grid.length && grid[next] < ages[0]) next++;
  // The variance since the last age of the grid, once there has been one.
  let gathered = NaN;
  function reach(value: number): void {
    if (next > 0) variances[next - 1] = gathered;
    values[next++] = value;
    gathered = 0;
  }

  if (grid[next] === ages[0]) reach(walk.values[0]);
  for (let layer = 1; layer < ages.length && next < grid.length; layer++) {
    const end = ages[layer];
    let age = ages[layer - 1];
    let value = walk.values[layer - 1];
    let left = walk.variances[layer - 1];
    while (next < grid.length && grid[next] < end) {
      const before = grid[next] - age;
      const ratio = drawRatio(random, left, before, end - grid[next], shape);
      const share = 1 / (1 + ratio);
      const gap = walk.values[layer] - value - drift * (end - age);
      gathered += left * share;
      left /= 1 + 1 / ratio;
      value += drift * before + share * gap + Math.sqrt(share * left) * random.normal();
      age = grid[next];
      reach(value);
    }
    gathered += left;
    if (grid[next] === end) reach(walk.values[layer]);
  }
  return { values, variances };
}
