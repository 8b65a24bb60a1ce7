// Summaries of a posterior. A grid's mean and sd are plain sums over its points; its quantiles and its CRPS
// spread each point's mass evenly over the cell that is centred on it.
import { InputError, standardNormal } from '../dsl/index.js';

/** What a calibration believes about the variable at one sample. */
export type Posterior =
  | { readonly kind: 'normal'; readonly mean: number; readonly sd: number }
  /** Probabilities that sum to 1 on evenly spaced, increasing points. */
  | { readonly kind: 'grid'; readonly points: ArrayLike<number>; readonly probabilities: ArrayLike<number> };

type Grid = Extract<Posterior, { kind: 'grid' }>;

function expectation({ points, probabilities }: Grid, of: (point: number) => number): number {
  let sum = 0;
  for (let k = 0; k < points.length; k++) sum += probabilities[k] * of(points[k]);
  return sum;
}

const cellWidth = ({ points }: Grid): number =>
  (points[points.length - 1] - points[0]) / Math.max(1, points.length - 1);

export const posteriorMean = (posterior: Posterior): number =>
  posterior.kind === 'normal' ? posterior.mean : expectation(posterior, (point) => point);

export function posteriorSd(posterior: Posterior): number {
  if (posterior.kind === 'normal') return posterior.sd;
  const mean = posteriorMean(posterior);
  return Math.sqrt(expectation(posterior, (point) => (point - mean) ** 2));
}

export function posteriorQuantile(posterior: Posterior, probability: number): number {
  if (!(probability >= 0 && probability <= 1)) {
    throw new InputError(`A quantile needs a probability from 0 to 1, not ${probability}.`);
  }
  if (posterior.kind === 'normal') {
    return posterior.sd === 0
      ? posterior.mean
      : posterior.mean + posterior.sd * standardNormal.quantile(probability);
  }
  const { points, probabilities } = posterior;
  const width = cellWidth(posterior);
  let quantile = NaN;
  for (let k = 0, below = 0; k < points.length; below += probabilities[k++]) {
    if (probabilities[k] === 0) continue;
    const share = (probability - below) / probabilities[k];
    quantile = points[k] + width * (Math.min(share, 1) - 0.5);
    if (share <= 1) break;
  }
  return quantile;
}

/** The continuous ranked probability score, ∫ (F(x) − [x ≥ observed])² dx. Lower is better. */
export function posteriorCrps(posterior: Posterior, observed: number): number {
  if (posterior.kind === 'grid') return gridCrps(posterior, observed);
  const { mean, sd } = posterior;
  if (sd === 0) return Math.abs(observed - mean);
  const z = (observed - mean) / sd;
  return sd * (z * (2 * standardNormal.cdf(z) - 1) + 2 * standardNormal.density(z) - 1 / Math.sqrt(Math.PI));
}

/** The mean square of a straight line that runs from one value to another. */
const meanSquare = (from: number, to: number): number => (from * from + from * to + to * to) / 3;

function gridCrps(grid: Grid, observed: number): number {
  const { points, probabilities } = grid;
  const width = cellWidth(grid);
  if (width === 0) return Math.abs(observed - points[0]);
  let score = Math.max(0, points[0] - width / 2 - observed, observed - points[points.length - 1] - width / 2);
  for (let k = 0, below = 0; k < points.length; below += probabilities[k++]) {
    const share = Math.min(1, Math.max(0, (observed - points[k]) / width + 0.5));
    const split = below + share * probabilities[k];
    score += width * share * meanSquare(below, split);
    score += width * (1 - share) * meanSquare(1 - split, 1 - below - probabilities[k]);
  }
  return score;
}

/** The figures that the result tables give for each sample. */
export interface PosteriorSummary {
  readonly mean: number;
  readonly sd: number;
  readonly q025: number;
  readonly q50: number;
  readonly q975: number;
}

export const summarisePosterior = (posterior: Posterior): PosteriorSummary => ({
  mean: posteriorMean(posterior),
  sd: posteriorSd(posterior),
  q025: posteriorQuantile(posterior, 0.025),
  q50: posteriorQuantile(posterior, 0.5),
  q975: posteriorQuantile(posterior, 0.975),
});
