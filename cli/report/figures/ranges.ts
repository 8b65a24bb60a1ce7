// The ranges that axes and reference bands span.
import { lgamma } from '../../../dsl/graph/special.js';

export type Range = [low: number, high: number];

/** Of the finite values. */
export function extent(values: Iterable<number>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** The central 95% of the successes in `trials`. */
export function binomialRange(trials: number, chance: number): Range {
  const whole = lgamma(trials + 1);
  let [low, below] = [0, 0];
  for (let k = 0; k < trials; k++) {
    const ways = whole - lgamma(k + 1) - lgamma(trials - k + 1);
    below += Math.exp(ways + k * Math.log(chance) + (trials - k) * Math.log1p(-chance));
    if (below < 0.025) low = k + 1;
    if (below >= 0.975) return [low, k];
  }
  return [low, trials];
}
