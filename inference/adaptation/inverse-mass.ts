// The inverse mass matrix of a Hamiltonian sampler, from draws and their gradients, as in nuts-rs.
import { type Cloud, fisherCovariance, leadingSubspace } from './fisher.js';
import { type Matrix, products, transpose, zeros } from './matrix.js';
import { affordableRank, type Effort, outstanding, repaying } from './rank.js';
import { pool, type Trace, type Window } from './window.js';

export const METRICS = ['auto', 'diagonal', 'dense', 'low-rank'] as const;
export type MetricName = (typeof METRICS)[number];

/** S (I + Uᵀ (Λ − I) U) S. It is diagonal with no directions, and dense with all. */
export interface InverseMass {
  /** The diagonal of S. */
  readonly scale: Float64Array;
  /** The orthonormal rows of U, one after the other. */
  readonly directions: Float64Array;
  /** The diagonal of Λ. */
  readonly variances: Float64Array;
}

export const MOST_DENSE = 2000;
const LEAST_DRAWS = 16;
const LEAST_RANK = 16;
const RIDGE = 1e-5;

export const diagonalMass = (scale: Float64Array): InverseMass => ({
  scale,
  directions: new Float64Array(0),
  variances: new Float64Array(0),
});

function standardise(traces: readonly Trace[], mean: Float64Array, factors: Float64Array): Matrix {
  const size = mean.length;
  return traces.flatMap(({ rows }) =>
    zeros(rows.length / size, size).map((row, r) => {
      for (let i = 0; i < size; i++) row[i] = (rows[r * size + i] - mean[i]) * factors[i];
      return row;
    }),
  );
}

/** The directions in which a scaled cloud is not round, and its variances along them. */
function correlations(
  cloud: Cloud,
  metric: MetricName,
  effort: Effort,
): Omit<InverseMass, 'scale'> | undefined {
  const [size, count] = [cloud.draws[0].length, cloud.draws.length];
  const affordable = Math.max(affordableRank(size, count, effort), metric === 'low-rank' ? LEAST_RANK : 0);
  const rank = Math.min(metric === 'dense' ? size : affordable, 2 * count);
  const basis = rank < size ? leadingSubspace(cloud, rank) : undefined;
  if (basis?.length === 0) return undefined;
  const { values, vectors } = fisherCovariance(cloud, RIDGE, basis);
  if (!values.every((value) => value > 0 && value < Infinity)) return undefined;

  let kept = metric === 'dense' ? [...values.keys()] : outstanding(values);
  if (metric === 'auto') kept = repaying(values, kept, size, effort.cost);
  const chosen = kept.map((k) => vectors[k]);
  const directions = new Float64Array(kept.length * size);
  (basis ? products(chosen, transpose(basis)) : chosen).forEach((row, k) => directions.set(row, k * size));
  return { directions, variances: Float64Array.from(kept, (k) => values[k]) };
}

/** A coordinate that did not move, or whose gradient did not, keeps its previous scale. */
export function estimateInverseMass(
  windows: readonly Window[],
  previous: InverseMass,
  metric: MetricName,
  effort: Effort,
): InverseMass {
  const [draws, gradients] = [windows.map((each) => each.draws), windows.map((each) => each.gradients)];
  const [ofDraws, ofGradients] = [pool(draws), pool(gradients)];
  const scale = previous.scale.map((last, i) => {
    const estimate = (ofDraws.variance[i] / ofGradients.variance[i]) ** 0.25;
    return estimate > 0 && estimate < Infinity ? estimate : last;
  });
  const cloud: Cloud = {
    draws: standardise(
      draws,
      ofDraws.mean,
      scale.map((each) => 1 / each),
    ),
    gradients: standardise(gradients, ofGradients.mean, scale),
  };
  const enough = cloud.draws.length >= LEAST_DRAWS && scale.length > 1;
  return { ...diagonalMass(scale), ...(enough && correlations(cloud, metric, effort)) };
}

/** The longest time that any coordinate takes to cover its sd at its typical speed. It is 1 if the metric fits. */
export function slowestTime(
  windows: readonly Window[],
  { scale, directions, variances }: InverseMass,
): number {
  const { variance } = pool(windows.map(({ draws }) => draws));
  const size = scale.length;
  let slowest = 0;
  for (let i = 0; i < size; i++) {
    let stretch = 1;
    for (let k = 0; k < variances.length; k++) stretch += (variances[k] - 1) * directions[k * size + i] ** 2;
    slowest = Math.max(slowest, Math.sqrt(variance[i] / stretch) / scale[i]);
  }
  return slowest;
}
