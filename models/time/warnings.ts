// Signs that a history should not be trusted.
import type { Context } from '../calibration.js';
import { type Posterior, posteriorMean } from '../posterior.js';
import { counted, listNames } from '../wording.js';
import { type Likelihood, momentsOf } from './likelihood.js';

/** In sds of a sample's likelihood. Under a model that fits, fewer than 3 samples in 1000 are so far out. */
const FAR = 3;
const SHARE_FAR = 0.1;

/** The arrays are by layer. */
export function warnOfConflict(
  labels: readonly string[],
  likelihoods: readonly (Likelihood | undefined)[],
  posteriors: readonly Posterior[],
  context: Context,
): void {
  const far = labels.filter((_, layer) => {
    const own = likelihoods[layer] && momentsOf(likelihoods[layer]);
    return own && (posteriorMean(posteriors[layer]) - own.mean) ** 2 > FAR ** 2 * own.variance;
  });
  if (far.length <= SHARE_FAR * likelihoods.filter(Boolean).length) return;
  context.warn(
    `The history lies more than ${FAR} sd from what ${counted(far.length, 'sample')} (${listNames(far)}) would ` +
      'say alone. The time model is too stiff, or proxies disagree, so the intervals are too narrow. ' +
      "Check the unit of the ages, let the time model learn its eta or variance, and compare the proxies' own results.",
  );
}
