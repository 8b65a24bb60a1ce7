// Summaries of a posterior. A grid's mean and sd are plain sums over its points; its quantiles and its CRPS
// spread each point's mass evenly over the cell that is centred on it. Draws are summarised as in
// summary.csv, and their CRPS is that of their empirical distribution.
import { InputError, standardNormal } from '../dsl/index.js';
import { quantileOf } from './statistics.js';

/** What a calibration believes about the variable at one sample. */
export type Posterior =
  | { readonly kind: 'normal'; readonly mean: number; readonly sd: number }
  /** Probabilities that sum to 1 on evenly spaced, increasing points. */
  | { readonly kind: 'grid'; readonly points: ArrayLike<number>; readonly probabilities: ArrayLike<number> }
  /** Equally likely values, such as the draws of all chains. */
  | { readonly kind: 'draws'; readonly draws: ArrayLike<number> };

type Grid = Extract<Posterior, { kind: 'grid' }>;

function expectation({ points, probabilities }: Grid, of: (point: number) => number): number {
  let sum = 0;
  for (let k = 0; k < points.length; k++) sum += probabilities[k] * of(points[k]);
  return sum;
}

const cellWidth = ({ points }: Grid): number =>
  (points[points.length - 1] - points[0]) / Math.max(1, points.length - 1);

function sumOver(draws: ArrayLike<number>, of: (draw: number, index: number) => number): number {
  let sum = 0;
  for (let i = 0; i < draws.length; i++) sum += of(draws[i], i);
  return sum;
}

export function posteriorMean(posterior: Posterior): number {
  if (posterior.kind === 'normal') return posterior.mean;
  if (posterior.kind === 'grid') return expectation(posterior, (point) => point);
  return sumOver(posterior.draws, (draw) => draw) / posterior.draws.length;
}

export function posteriorSd(posterior: Posterior): number {
  if (posterior.kind === 'normal') return posterior.sd;
  const mean = posteriorMean(posterior);
  const square = (value: number): number => (value - mean) ** 2;
  if (posterior.kind === 'grid') return Math.sqrt(expectation(posterior, square));
  return Math.sqrt(sumOver(posterior.draws, square) / Math.max(1, posterior.draws.length - 1));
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
  if (posterior.kind === 'draws') return quantileOf(Float64Array.from(posterior.draws).sort(), probability);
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
  if (posterior.kind === 'draws') return drawsCrps(posterior.draws, observed);
  const { mean, sd } = posterior;
  if (sd === 0) return Math.abs(observed - mean);
  const z = (observed - mean) / sd;
  return sd * (z * (2 * standardNormal.cdf(z) - 1) + 2 * standardNormal.density(z) - 1 / Math.sqrt(Math.PI));
}

/** E|X − observed| − E|X − X′| / 2, whose double sum is a single one over the sorted draws. */
function drawsCrps(draws: ArrayLike<number>, observed: number): number {
  const errors = Float64Array.from(draws, (draw) => draw - observed).sort();
  const count = errors.length;
  return sumOver(errors, (error, i) => Math.abs(error) - (error * (2 * i + 1 - count)) / count) / count;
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

export const POSTERIOR_COLUMNS = ['mean', 'sd', 'q025', 'q50', 'q975'] as const;

export const summarisePosterior = (posterior: Posterior): PosteriorSummary => ({
  mean: posteriorMean(posterior),
  sd: posteriorSd(posterior),
  q025: posteriorQuantile(posterior, 0.025),
  q50: posteriorQuantile(posterior, 0.5),
  q975: posteriorQuantile(posterior, 0.975),
});
