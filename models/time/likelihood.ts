// From what a calibration says of each sample to a likelihood: the posterior with the prior divided out.
import { axis, constant, type Distribution, evaluate, ModelError } from '../../dsl/index.js';
import { evenly } from '../evenly.js';
import type { Posterior } from '../posterior.js';
import { refine } from './refine.js';

/** A likelihood scaled to a total of 1. A weighted value stands for a cell of that width, which is 0 for a draw. */
export type Likelihood =
  | { readonly kind: 'normal'; readonly mean: number; readonly sd: number }
  | {
      readonly kind: 'weighted';
      readonly values: Float64Array;
      readonly weights: Float64Array;
      readonly width: number;
    };

/**
 * Why a likelihood cannot be trusted. `improper`: the posterior is no narrower than the prior. `cutOff`: it is
 * still high where its grid, or the prior's support, ends. `fewDraws`: the division leaves few effective draws.
 */
export type Doubt = 'improper' | 'cutOff' | 'fewDraws';

export interface Division {
  /** Undefined if the sample says nothing. */
  readonly likelihood?: Likelihood;
  readonly doubt?: Doubt;
}

/** As a share of the peak. */
const EDGE_HEIGHT = 0.1;
/** As a share of the draws. */
const FEWEST_EFFECTIVE = 0.25;
/** Of the posterior's precision, the least share that the sample must have given for it to be more than rounding. */
const LEAST_PRECISION = 1e-9;
/** A normal posterior under a prior of another family is divided on this grid, in sds. */
const STANDARD_GRID = evenly(-12, 12, 241);

const isFlat = (prior?: Distribution): boolean =>
  prior === undefined || (prior.name === 'Flat' && Object.keys(prior.parameters).length === 0);

export function checkPrior(model: string, prior?: Distribution): void {
  if (prior === undefined || (prior.support?.kind === 'real' && prior.axes.length === 0)) return;
  throw new ModelError(
    `The prior of ${model} must be a continuous distribution of one number, such as Normal(10, 3). ` +
      'For a prior that differs between samples, give the predictions a likelihoods function instead.',
  );
}

function divideNormals(mean: number, sd: number, prior: Distribution): Division {
  const parameters = evaluate(prior.parameters);
  const [priorMean, priorSd] = [parameters.mean.values[0], parameters.sd.values[0]];
  const share = 1 - (sd / priorSd) ** 2;
  if (share < LEAST_PRECISION) return { doubt: 'improper' };
  return {
    likelihood: { kind: 'normal', mean: priorMean + (mean - priorMean) / share, sd: sd / Math.sqrt(share) },
  };
}

/** Weighs the values that the prior allows by their mass over its density, in logarithms. */
function reweigh(
  given: ArrayLike<number>,
  logMass: (index: number) => number,
  prior?: Distribution,
): { values: Float64Array; weights: Float64Array; peak: number } {
  const x = constant([axis('value', given.length)], Float64Array.from(given));
  const logPrior = prior && evaluate({ logPrior: prior.logDensity(x) }).logPrior.values;
  const kept = Array.from(given, (_, k) => k).filter((k) => !logPrior || Number.isFinite(logPrior[k]));
  const logWeights = Float64Array.from(kept, (k) => logMass(k) - (logPrior?.[k] ?? 0));
  const highest = logWeights.reduce((a, b) => Math.max(a, b), -Infinity);
  if (!Number.isFinite(highest)) {
    throw new ModelError(
      `A posterior lies wholly where its prior, ${prior?.name}, is zero. Declare the prior that the posteriors include.`,
    );
  }
  const heights = logWeights.map((logWeight) => Math.exp(logWeight - highest));
  const total = heights.reduce((a, b) => a + b);
  return {
    values: Float64Array.from(kept, (k) => given[k]),
    weights: heights.map((height) => height / total),
    peak: 1 / total,
  };
}

function divideGrid(
  points: ArrayLike<number>,
  logMass: (k: number) => number,
  prior?: Distribution,
): Division {
  const { values, weights, peak } = reweigh(points, logMass, prior);
  const edge = Math.max(weights[0], weights[weights.length - 1]);
  return {
    likelihood: { kind: 'weighted', ...refine(values, weights) },
    doubt: edge >= EDGE_HEIGHT * peak ? 'cutOff' : undefined,
  };
}

function divideDraws(draws: ArrayLike<number>, prior?: Distribution): Division {
  const { values, weights } = reweigh(draws, () => 0, prior);
  const effective = 1 / weights.reduce((sum, weight) => sum + weight * weight, 0);
  return {
    likelihood: { kind: 'weighted', values, weights, width: 0 },
    doubt: effective < FEWEST_EFFECTIVE * draws.length ? 'fewDraws' : undefined,
  };
}

/** A normal posterior gives a normal likelihood, exactly, if its prior is normal or flat. */
export function divideOut(posterior: Posterior | undefined, prior?: Distribution): Division {
  if (!posterior) return {};
  if (posterior.kind === 'draws') return divideDraws(posterior.draws, prior);
  if (posterior.kind === 'grid') {
    return divideGrid(posterior.points, (k) => Math.log(posterior.probabilities[k]), prior);
  }
  const { mean, sd } = posterior;
  if (!prior || isFlat(prior)) return { likelihood: posterior };
  if (prior.name === 'Normal') return divideNormals(mean, sd, prior);
  const points = STANDARD_GRID.map((z) => mean + sd * z);
  return divideGrid(points, (k) => -0.5 * STANDARD_GRID[k] ** 2, prior);
}

export function momentsOf(likelihood: Likelihood): { mean: number; variance: number } {
  if (likelihood.kind === 'normal') return { mean: likelihood.mean, variance: likelihood.sd ** 2 };
  const { values, weights } = likelihood;
  const mean = weights.reduce((sum, weight, k) => sum + weight * values[k], 0);
  return { mean, variance: weights.reduce((sum, weight, k) => sum + weight * (values[k] - mean) ** 2, 0) };
}
