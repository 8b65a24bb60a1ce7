// Signs that a result should not be trusted, for any calibration.
import type { Context, TrainingSet } from './calibration.js';
import { type Posterior, posteriorMean } from './posterior.js';
import { rangeOf } from './statistics.js';
import { counted, listNames, rounded } from './wording.js';

interface Results {
  readonly variable: string;
  readonly samples: readonly string[];
  readonly posteriors: readonly (Posterior | undefined)[];
}

/** A bell curve that is cut off at this share of its height has lost 1.6% of its mass, and a flatter one more. */
const EDGE_HEIGHT = 0.1;
const SHARE_OUTSIDE_RANGE = 0.1;

function pilesUpAtEdge(posterior: Posterior | undefined): boolean {
  if (posterior?.kind !== 'grid') return false;
  const { probabilities } = posterior;
  const [, peak] = rangeOf(Array.from(probabilities));
  return Math.max(probabilities[0], probabilities[probabilities.length - 1]) >= EDGE_HEIGHT * peak;
}

export function warnOfGridEdges({ variable, samples, posteriors }: Results, context: Context): void {
  const piled = samples.filter((_, index) => pilesUpAtEdge(posteriors[index]));
  if (piled.length === 0) return;
  context.warn(
    `The posterior of ${variable} piles up at the edge of the grid for ${counted(piled.length, 'sample')} ` +
      `(${listNames(piled)}). The grid cuts it off, so the mean is pulled inwards and the interval is too narrow. ` +
      'Treat these values as bounds, or use a training set with a longer gradient.',
  );
}

export function warnOfExtrapolation(results: Results, training: TrainingSet, context: Context): void {
  const [low, high] = rangeOf(training.environment);
  const means = results.posteriors.map((posterior) => (posterior ? posteriorMean(posterior) : NaN));
  const outside = results.samples.filter((_, index) => means[index] < low || means[index] > high);
  const reconstructed = means.filter(Number.isFinite).length;
  if (outside.length <= SHARE_OUTSIDE_RANGE * reconstructed) return;
  context.warn(
    `The reconstruction lies outside the training range of ${results.variable} (${rounded(low)} to ${rounded(high)}) ` +
      `for ${outside.length} of ${counted(reconstructed, 'sample')} (${listNames(outside)}). ` +
      'These values are extrapolations: use a training set that covers them.',
  );
}
