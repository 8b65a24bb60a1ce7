// The shortest set that holds a given probability, estimated from draws, with at most one interval for each mode.
import { InputError } from '../../dsl/errors.js';
import { inOrder, orderOf } from './order.js';
import { clumping, splitAtValleys } from './valleys.js';

export interface Interval {
  readonly lower: number;
  readonly upper: number;
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const BISECTIONS = 40;

const total = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);

/** How many draws lie in the interval that has the most beyond what a density of e^logLevel would put there. */
function countAbove(sorted: Float64Array, logLevel: number, leastExcess: number): number {
  const level = Math.exp(logLevel);
  let [most, count] = [leastExcess, 0];
  for (let i = 1, from = 0, excess = 0; i < sorted.length; i++) {
    excess += 1 - level * (sorted[i] - sorted[i - 1]);
    if (excess < 0) [excess, from] = [0, i];
    else if (excess > most) [most, count] = [excess, i - from + 1];
  }
  return count;
}

/** Shares out the draws wanted, so that the density is the same at the ends of all intervals. */
function allot(
  modes: readonly Float64Array[],
  wanted: number,
  noise: number,
): { counts: number[]; level: number } {
  let [low, high] = [-700, 700];
  let [more, fewer] = [modes.map(({ length }) => length), modes.map(() => 0)];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    const counts = modes.map((mode) => countAbove(mode, middle, noise));
    if (total(counts) >= wanted) [low, more] = [middle, counts];
    else [high, fewer] = [middle, counts];
  }
  // Counts jump where the density is flat. What is missing comes from the modes that jump.
  let missing = wanted - total(fewer);
  const counts = fewer.map((count, m) => {
    const added = Math.min(missing, more[m] - count);
    missing -= added;
    return count + added;
  });
  return { counts, level: Math.exp(low) };
}

function shortestWindow(sorted: Float64Array, count: number): number {
  let best = 0;
  for (let from = 1; from + count <= sorted.length; from++) {
    if (sorted[from + count - 1] - sorted[from] < sorted[best + count - 1] - sorted[best]) best = from;
  }
  return best;
}

/** The shortest intervals that hold `wanted` of the draws. */
function shortestSet(sorted: Float64Array, modes: readonly Float64Array[], wanted: number): Interval[] {
  // A cluster or a gap of this many draws arises by chance.
  const noise = sorted.length ** 0.25;
  const { counts, level } = modes.length > 1 ? allot(modes, wanted, noise) : { counts: [wanted], level: 0 };
  const spans: [first: number, last: number][] = [];
  for (let m = 0, start = 0; m < modes.length; start += modes[m++].length) {
    if (counts[m] === 0) continue;
    const first = start + shortestWindow(modes[m], counts[m]);
    const before = spans.at(-1);
    // A valley that stays above the level does not part the region.
    const joined = before && level * (sorted[first] - sorted[before[1]]) - (first - before[1]) < noise;
    if (joined) before[1] = first + counts[m] - 1;
    else spans.push([first, first + counts[m] - 1]);
  }
  return spans.map(([first, last]) => ({ lower: sorted[first], upper: sorted[last] }));
}

/**
 * Intervals that are fitted to draws hold more of them than of the distribution. Each gains one by ending on draws, and
 * more by settling where they happen to crowd. That gain is the peak of a random walk less a parabola, so it grows as the
 * cube root of the draws left outside, with a factor near 1 for normal tails. Draws that clump count as one.
 */
function surplusOf(outside: number, intervals: number, clump: number): number {
  return intervals * clump * (1 + Math.cbrt(outside / (intervals * clump)));
}

function regionOf(values: Float64Array, probability: number, discrete = false): Interval[] {
  const order = orderOf(values);
  const sorted = inOrder(values, order);
  const modes = splitAtValleys(sorted, order);
  const count = sorted.length;
  const share = Math.max(1, Math.ceil(probability * count - 1e-9));
  const fitted = shortestSet(sorted, modes, share);
  // A discrete region takes its end values whole, and so has some to spare.
  if (discrete || share === count) return fitted;
  const outside = count - share;
  const surplus = surplusOf(outside, fitted.length, clumping(sorted, order, Math.ceil(outside / 2)));
  return shortestSet(sorted, modes, Math.min(count, Math.round(probability * (count + 1) + surplus)));
}

/** The step between the values of a discrete quantity, which comes back to values that it has left; else 0. */
function stepOf(values: Float64Array): number {
  if (values.every((value) => Number.isInteger(value) && Math.abs(value) < 2 ** 32)) return 1;
  const distinct = Float64Array.from(new Set(values)).sort();
  const visits = values.filter((value, i) => value !== values[i - 1]).length;
  if (visits < 2 * distinct.length) return 0;
  return distinct.reduce((least, value, i) => Math.min(least, value - distinct[i - 1] || Infinity), Infinity);
}

/** Each value's draws are spread evenly up to the next step, so that neighbours form one interval. */
function discreteRegionOf(values: Float64Array, probability: number, step: number): Interval[] {
  const spread = values.map((value, i) => value + step * (((i + 1) * GOLDEN_RATIO) % 1));
  const region: Interval[] = [];
  for (const interval of regionOf(spread, probability, true)) {
    const [lower, upper] = [interval.lower, interval.upper].map((end) => values[spread.indexOf(end)]);
    const touches = lower < (region.at(-1)?.upper ?? -Infinity) + 1.5 * step;
    region.push({ lower: touches ? region.pop()!.lower : lower, upper });
  }
  return region;
}

/**
 * The highest-density region of one quantity, as intervals from low to high that include their ends.
 * Give the draws in the order in which they were drawn, which shows how far chance could make them clump.
 */
export function highestDensityRegion(draws: ArrayLike<number>, probability = 0.95): Interval[] {
  if (!(probability > 0 && probability <= 1)) {
    throw new InputError(
      `The probability is ${probability}, but must be above 0 and at most 1, such as 0.95.`,
    );
  }
  if (!(draws?.length > 0)) throw new InputError('highestDensityRegion needs a list of one or more draws.');
  const bad = Array.from(draws).findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(`Draw ${bad + 1} is not a finite number. Give one flat list of numbers.`);
  const values = Float64Array.from(draws);
  const step = stepOf(values);
  return step > 0 ? discreteRegionOf(values, probability, step) : regionOf(values, probability);
}
