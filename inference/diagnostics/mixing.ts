// R-hat and the effective sample size of chains as they stand (Vehtari et al. 2021, section 3).
// Chains are of one length, and lie one after another in a flat array.
import { autocovariance } from './autocovariance.js';

export interface Spread {
  readonly length: number;
  /** Each draw less its chain's mean. */
  readonly centred: Float64Array;
  /** The mean of the chains' variances, W. */
  readonly within: number;
  /** The estimate of the posterior variance that counts the differences between chains, var⁺. */
  readonly pooled: number;
}

/** Summed about the first value, so that the mean of a constant is exact. */
export function meanOf(values: Float64Array, from = 0, to = values.length): number {
  const origin = Number.isFinite(values[from]) ? values[from] : 0;
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i] - origin;
  return origin + sum / (to - from);
}

export function varianceOf(values: Float64Array): number {
  const mean = meanOf(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - mean) * (values[i] - mean);
  return sum / (values.length - 1);
}

export function spreadOf(values: Float64Array, length: number): Spread {
  const means = new Float64Array(values.length / length);
  const centred = new Float64Array(values.length);
  let squares = 0;
  for (let chain = 0; chain < means.length; chain++) {
    const end = (chain + 1) * length;
    const mean = (means[chain] = meanOf(values, end - length, end));
    for (let i = end - length; i < end; i++) {
      const deviation = (centred[i] = values[i] - mean);
      squares += deviation * deviation;
    }
  }
  const within = squares / (values.length - means.length);
  return { length, centred, within, pooled: squares / values.length + varianceOf(means) };
}

export const scaleReduction = ({ within, pooled }: Spread): number => Math.sqrt(pooled / within);

/** By Geyer's initial monotone sequence, with the end term and the cap that Stan and R's posterior use. */
export function effectiveSize({ length, centred, within, pooled }: Spread): number {
  if (length < 3 || !(pooled > 0 && pooled < Infinity)) return NaN;
  const covariance = autocovariance(centred, length);
  const correlation = (lag: number): number => 1 - (within - covariance(lag)) / pooled;
  let [lag, even, odd] = [0, 1, correlation(1)];
  let [sum, least] = [0, Infinity];
  while (lag < length - 5 && even + odd > 0) {
    least = Math.min(least, even + odd);
    sum += least;
    lag += 2;
    [even, odd] = [correlation(lag), correlation(lag + 1)];
  }
  // With no pair to sum, the draws count as half their number.
  const time = lag === 0 ? 2 : 2 * sum - 1 + (even > 0 || even + odd >= 0 ? even : 0);
  return centred.length / Math.max(time, 1 / Math.log10(centred.length));
}
