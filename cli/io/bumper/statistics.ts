// The figures at the head of output.data, by the program's conventions: a bias is predicted minus observed, and
// the maximum bias is the largest with its sign.
import { covariance, meanOf } from '../../../models/statistics.js';
import { intervalBiases } from '../../../models/validation/scores.js';

export interface Statistics extends Readonly<Record<string, number>> {
  readonly rmse: number;
  /** The mean of the posteriors' sds. */
  readonly width: number;
}

/** Over the sites that have a mean. */
export function programStatistics(
  allObserved: readonly number[],
  allMeans: readonly number[],
  allSds: readonly number[],
): Statistics {
  const [observed, means, sds] = [allObserved, allMeans, allSds].map((values) =>
    values.filter((_, site) => !Number.isNaN(allMeans[site])),
  );
  const errors = means.map((mean, site) => mean - observed[site]);
  const slope = covariance(observed, means) / covariance(observed, observed);
  return {
    rmse: Math.sqrt(meanOf(errors.map((error) => error * error))),
    R2: (slope * covariance(observed, means)) / covariance(means, means),
    'Average bias': meanOf(errors),
    'Maximum bias': Math.max(...intervalBiases(observed, errors)),
    LLSESP: slope - 1,
    Intercept: meanOf(means) - slope * meanOf(observed),
    width: meanOf(sds),
  };
}
