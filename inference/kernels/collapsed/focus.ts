// Where along the chain further passes pay. Warm-up measures that, and afterwards the choice is fixed.
import type { Filter } from './state.js';

/** Plain data. */
export interface Focus {
  /** The number of passes that each position gets in a step. */
  readonly depths: Int32Array;
  /** For each cell's conditional mean: its last value, its average, and the sums of squared deviations and jumps. */
  readonly last: Float64Array;
  readonly average: Float64Array;
  readonly squares: Float64Array;
  readonly jumps: Float64Array;
  seen: number;
}

/** With fewer steps to judge by, every position keeps all passes. */
const FEWEST_STEPS = 100;
/** So does one whose autocorrelation time exceeds 1 by this share of the slowest one's excess. Others get fewer. */
const SLOW = 0.5;

export function createFocus(positions: number, groups: number, passes: number): Focus {
  const cells = passes > 1 ? positions * groups : 0;
  const [last, average, squares, jumps] = Array.from({ length: 4 }, () => new Float64Array(cells));
  return { depths: new Int32Array(positions).fill(passes), last, average, squares, jumps, seen: 0 };
}

/** Call after a whole pass, whose messages give the means. */
export function watch(focus: Focus, { total, messages }: Filter): void {
  const { last, average, squares, jumps } = focus;
  const seen = ++focus.seen;
  for (let cell = 0; cell < last.length; cell++) {
    const shift = total.linear[cell] + messages[4 * cell + 1] + messages[4 * cell + 3];
    const mean = shift / (total.own[cell] + messages[4 * cell] + messages[4 * cell + 2]);
    const deviation = mean - average[cell];
    average[cell] += deviation / seen;
    squares[cell] += deviation * (mean - average[cell]);
    if (seen > 1) jumps[cell] += (mean - last[cell]) ** 2;
    last[cell] = mean;
  }
}

/** With autocorrelation ρ at lag 1, jumps / squares is 2 (1 − ρ), and the time (1 + ρ) / (1 − ρ) follows. */
export function narrow({ depths, squares, jumps, seen }: Focus, passes: number): void {
  if (seen < FEWEST_STEPS) return;
  const groups = squares.length / depths.length;
  const excess = new Float64Array(depths.length);
  squares.forEach((square, cell) => {
    const t = Math.floor(cell / groups);
    if (jumps[cell] !== 0) excess[t] = Math.max(excess[t], (4 * square) / jumps[cell] - 2);
  });
  const slow = SLOW * excess.reduce((most, each) => Math.max(most, each));
  if (!(slow > 0 && slow < Infinity)) return;
  excess.forEach((each, t) => (depths[t] = 1 + Math.round((passes - 1) * Math.min(1, each / slow))));
}
