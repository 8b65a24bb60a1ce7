// How well predictions match what was observed. r2 and the two biases follow the R package rioja.
import { InputError } from '../../dsl/index.js';
import { type Posterior, posteriorCrps, posteriorMean, posteriorQuantile } from '../posterior.js';
import { covariance, meanOf, rangeOf } from '../statistics.js';

export interface Performance {
  /** The number of sites that have a prediction. Every score is over these alone. */
  readonly predicted: number;
  readonly rmsep: number;
  /** The squared correlation of observed and predicted. */
  readonly r2: number;
  /** The mean of observed minus predicted. */
  readonly meanBias: number;
  /** The largest absolute mean bias over ten equal, right-closed intervals of the observed range. */
  readonly maxBias: number;
  /** The fraction of observed values inside the central 95% interval. */
  readonly coverage95: number;
  /** The mean continuous ranked probability score. */
  readonly crps: number;
}

const BIAS_INTERVALS = 10;

/** The mean residual in each interval of the observed range that holds a site. */
export function intervalBiases(observed: readonly number[], residuals: readonly number[]): number[] {
  if (observed.length === 0) return [NaN];
  const [low, high] = rangeOf(observed);
  const width = (high - low) / BIAS_INTERVALS;
  const intervals: number[][] = Array.from({ length: BIAS_INTERVALS }, () => []);
  observed.forEach((value, site) => {
    let interval = 0;
    while (interval < BIAS_INTERVALS - 1 && value > low + (interval + 1) * width) interval++;
    intervals[interval].push(residuals[site]);
  });
  return intervals.filter((held) => held.length > 0).map(meanOf);
}

/** Scores each posterior against its observed value, with its mean as the prediction. Undefined ones are skipped. */
export function scorePredictions(
  observed: readonly number[],
  posteriors: readonly (Posterior | undefined)[],
): Performance {
  if (observed.length !== posteriors.length) {
    throw new InputError(
      `${observed.length} observed values for ${posteriors.length} posteriors. Give one each.`,
    );
  }
  const sites = posteriors.flatMap((posterior, site) =>
    posterior ? [{ posterior, value: observed[site] }] : [],
  );
  const values = sites.map(({ value }) => value);
  const means = sites.map(({ posterior }) => posteriorMean(posterior));
  const residuals = values.map((value, site) => value - means[site]);
  const covered = sites.filter(
    ({ posterior, value }) =>
      posteriorQuantile(posterior, 0.025) <= value && value <= posteriorQuantile(posterior, 0.975),
  );
  return {
    predicted: sites.length,
    rmsep: Math.sqrt(meanOf(residuals.map((residual) => residual * residual))),
    r2: covariance(values, means) ** 2 / (covariance(values, values) * covariance(means, means)),
    meanBias: meanOf(residuals),
    maxBias: Math.max(...intervalBiases(values, residuals).map(Math.abs)),
    coverage95: covered.length / sites.length,
    crps: meanOf(sites.map(({ posterior, value }) => posteriorCrps(posterior, value))),
  };
}
