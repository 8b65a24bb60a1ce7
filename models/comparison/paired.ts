// The difference between two models' scores on the same sites, with its uncertainty.
import { criticalT, twoSidedP } from '../../inference/index.js';
import { totalOf } from '../statistics.js';

export interface PairedDifference {
  /** The first model's score minus the second's. */
  readonly difference: number;
  /** Its standard error, by the jackknife over groups. This and the rest are NaN if there is only one group. */
  readonly se: number;
  /** The ends of a 95% interval, from Student's t with one degree of freedom fewer than there are groups. */
  readonly lower: number;
  readonly upper: number;
  /** Two-sided, for no difference. */
  readonly p: number;
}

/** A difference below this share of the scores is rounding error, which a test could mistake for an effect. */
const ROUNDING = 1e-10;

/**
 * Each model's score is `finish` of the mean of its terms, one per site. Sites of one group are deleted together, so
 * their errors may be correlated. For a plain mean and groups of one site, this is the paired t test.
 */
export function pairedDifference(
  first: readonly number[],
  second: readonly number[],
  groups: readonly string[],
  finish: (mean: number) => number = (mean) => mean,
): PairedDifference {
  const members = new Map<string, number[]>(groups.map((group) => [group, []]));
  groups.forEach((group, site) => members.get(group)!.push(site));
  const scoreWithout = (terms: readonly number[]): ((sites: readonly number[]) => number) => {
    const total = totalOf(terms);
    return (sites) =>
      finish((total - totalOf(sites.map((site) => terms[site]))) / (terms.length - sites.length));
  };
  const [firstWithout, secondWithout] = [scoreWithout(first), scoreWithout(second)];
  const noise = ROUNDING * finish(totalOf(first.map(Math.abs)) / first.length);
  const cleaned = (value: number): number => (Math.abs(value) <= noise ? 0 : value);
  const difference = cleaned(firstWithout([]) - secondWithout([]));

  const count = members.size;
  if (count < 2) return { difference, se: NaN, lower: NaN, upper: NaN, p: NaN };
  const deleted = Array.from(members.values(), (sites) => firstWithout(sites) - secondWithout(sites));
  const centre = totalOf(deleted) / count;
  const se = cleaned(
    Math.sqrt((totalOf(deleted.map((value) => (value - centre) ** 2)) * (count - 1)) / count),
  );
  const reach = se * criticalT(0.05, count - 1);
  const p = difference === 0 ? 1 : twoSidedP(difference / se, count - 1);
  return { difference, se, lower: difference - reach, upper: difference + reach, p };
}

/** Holm's (1979) adjustment for making all of these tests. */
export function holm(values: readonly number[]): number[] {
  const order = values.map((_, index) => index).sort((a, b) => values[a] - values[b]);
  const adjusted = [...values];
  let highest = 0;
  order.forEach((index, rank) => {
    highest = Math.max(highest, Math.min(1, (values.length - rank) * values[index]));
    adjusted[index] = highest;
  });
  return adjusted;
}
