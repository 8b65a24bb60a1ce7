// Whether independent runs found the same posterior, to within their Monte Carlo errors.
import { normalQuantile } from '../../dsl/distributions/standard-normal.js';
import { ROUNDING } from '../diagnostics/diagnose.js';
import type { Trial } from './trial.js';

/** The largest difference between two groups of runs. */
export interface Difference {
  readonly parameter: string;
  readonly statistic: 'mean' | 'spread';
  /** Its size, in Monte Carlo errors. */
  readonly z: number;
  /** The most that chance explains, given how many differences were looked at. */
  readonly limit: number;
}

/** For a whole family of comparisons. It is strict because the errors are themselves estimates. */
const FALSE_ALARM = 0.001;
const ERRORS = { mean: 'mcseMean', spread: 'mcseSpread' } as const;

/** The runs count equally: weights from their own errors would favour those that missed a tail. */
function pool(trials: readonly Trial[], index: number, statistic: Difference['statistic']): [number, number] {
  let [sum, variance] = [0, 0];
  for (const { quantities } of trials) {
    sum += quantities[index][statistic];
    variance += (quantities[index][ERRORS[statistic]] || 0) ** 2;
  }
  return [sum / trials.length, Math.sqrt(variance) / trials.length];
}

/** `family` is how many such comparisons are made, over which the limit is shared by Bonferroni's rule. */
export function largestDifference(
  some: readonly Trial[],
  others: readonly Trial[],
  family: number,
): Difference {
  const { quantities } = some[0];
  const limit = -normalQuantile(FALSE_ALARM / (2 * 2 * quantities.length * family));
  let largest: Difference = { parameter: quantities[0].parameter, statistic: 'mean', z: 0, limit };
  quantities.forEach(({ parameter, mean }, index) => {
    for (const statistic of ['mean', 'spread'] as const) {
      const [[a, errorOfA], [b, errorOfB]] = [pool(some, index, statistic), pool(others, index, statistic)];
      const z = Math.abs(a - b) / Math.hypot(errorOfA, errorOfB, ROUNDING * mean);
      if (z > largest.z) largest = { parameter, statistic, z, limit };
    }
  });
  return largest;
}

export const pairsOf = <Item>(items: readonly Item[]): [Item, Item][] =>
  items.flatMap((first, i) => items.slice(i + 1).map((second): [Item, Item] => [first, second]));

export const isChance = ({ z, limit }: Difference): boolean => z <= limit;

export const describeDifference = ({ parameter, statistic, z, limit }: Difference): string =>
  `the ${statistic} of ${parameter} differs by ${z.toFixed(1)} Monte Carlo errors, where chance explains ${limit.toFixed(1)}`;
