// The inverse reference distributions. A replicate takes, at each site, one of the points that stand for its posterior.
// Those are finitely many, so their mean term errs, with some variance E. The observed term lies that much further from
// their mean than from the true one, and they lie that much nearer. So the replicates lack 2E, which is put back.
import type { Random } from '../../dsl/index.js';
import { covarianceOf } from '../../inference/index.js';
import { meanOf } from '../statistics.js';
import { MEASURES } from './measures.js';
import type { Site } from './site.js';

export interface Sums {
  /** A column for each measure. The first row is of the observed values, and each other row is a replicate. */
  readonly totals: Float64Array;
  /** E of each measure, over all the sites. */
  readonly errors: Float64Array;
}

const COUNT = MEASURES.length;
/** Few batches are long enough for a slow chain, and their noise averages out over the sites. */
const BATCHES = 4;

export const emptySums = (replicates: number): Sums => ({
  totals: new Float64Array((replicates + 1) * COUNT),
  errors: new Float64Array(COUNT),
});

/** By batch means. */
function addErrors(errors: Float64Array, terms: Float64Array, points: number): void {
  const length = Math.floor(points / BATCHES);
  const means = new Float64Array(BATCHES);
  for (let m = 0; m < COUNT; m++) {
    for (let batch = 0, at = COUNT + m; batch < BATCHES; batch++) {
      let sum = 0;
      for (let k = 0; k < length; k++, at += COUNT) sum += terms[at];
      means[batch] = sum / length;
    }
    errors[m] += (covarianceOf(means, means) * length) / points;
  }
}

/** Adds the terms of the observed point to the first row, and those of a random point to each other row. */
export function addSite({ totals, errors }: Sums, site: Site, terms: Float64Array, random: Random): void {
  const [count, points] = [COUNT, site.logDensity.length - 1];
  for (let m = 0; m < count; m++) totals[m] += terms[m];
  for (let row = count, picks = 0, rest = 0; row < totals.length; row += count, picks++) {
    // A uniform's 53 bits are enough for four choices among 2,048.
    rest = (picks % 4 === 0 ? random.uniform() : rest) * points;
    const choice = rest | 0;
    rest -= choice;
    const from = count * (1 + choice);
    for (let m = 0; m < count; m++) totals[row + m] += terms[from + m];
  }
  if (!site.stratified) addErrors(errors, terms, points);
}

/** The replicates of the m-th measure, stretched about their mean to the variance that they should have. */
export function referenceOf({ totals, errors }: Sums, m: number): Float64Array {
  const sums = new Float64Array(totals.length / COUNT - 1).map((_, k) => totals[(k + 1) * COUNT + m]);
  const [mean, variance] = [meanOf(sums), covarianceOf(sums, sums)];
  if (!(variance > 0)) return sums;
  const gain = Math.sqrt(1 + (2 * errors[m]) / variance) - 1;
  const least = MEASURES[m].measure === 'T2' ? -Infinity : 0;
  return sums.map((sum) => Math.max(least, sum + gain * (sum - mean)));
}
