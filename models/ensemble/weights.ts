// Stacking: the weights, none negative and summing to 1, whose combination of errors has the least variance.

type Matrix = readonly (readonly number[])[];

/** From the members' covariance of errors, or any multiple of it, to their weights. */
export type Weigh = (covariance: Matrix) => number[];

export const equalWeights: Weigh = (covariance) => covariance.map(() => 1 / covariance.length);

const MOST_STEPS = 100_000;
const TOLERANCE = 1e-13;

/**
 * Minimises wᵀ C w. Each step moves the best amount of weight from one member to another, which needs no inverse:
 * members that are copies of each other simply keep the equal weights that they start with.
 */
export function leastVarianceWeights(covariance: Matrix): number[] {
  const weights = equalWeights(covariance);
  const scale = Math.max(...covariance.map((row, m) => row[m]));
  for (let step = 0; step < MOST_STEPS; step++) {
    const slopes = covariance.map((row) => row.reduce((sum, value, m) => sum + value * weights[m], 0));
    const held = slopes.map((slope, m) => (weights[m] > 0 ? slope : -Infinity));
    const [from, to] = [held.indexOf(Math.max(...held)), slopes.indexOf(Math.min(...slopes))];
    const gap = slopes[from] - slopes[to];
    if (!(gap > TOLERANCE * scale)) break;
    const curvature = covariance[from][from] + covariance[to][to] - 2 * covariance[from][to];
    const moved = Math.min(weights[from], gap / Math.max(curvature, 0));
    weights[from] -= moved;
    weights[to] += moved;
  }
  return weights;
}

export interface Stacking {
  readonly weights: readonly number[];
  /** Each site's combined error, under weights that were chosen without it. */
  readonly errors: readonly number[];
}

/** `errors` has a row for each site and a column for each member. */
export function stackErrors(errors: Matrix, weigh: Weigh): Stacking {
  const sites = errors.length;
  const means = errors[0].map((_, m) => errors.reduce((sum, row) => sum + row[m], 0) / sites);
  const centred = errors.map((row) => row.map((error, m) => error - means[m]));
  const products = means.map((_, a) =>
    means.map((_, b) => centred.reduce((sum, row) => sum + row[a] * row[b], 0)),
  );
  const without = (own: readonly number[]): Matrix =>
    products.map((row, a) => row.map((sum, b) => sum - (own[a] * own[b] * sites) / (sites - 1)));
  return {
    weights: weigh(products),
    errors: errors.map((row, site) =>
      weigh(without(centred[site])).reduce((sum, weight, m) => sum + weight * row[m], 0),
    ),
  };
}

const QUANTILES = 1000;

/**
 * The errors' quantiles at 0, 0.001, …, 1. That at p is the error of rank (n + 1) p, below which a new error
 * falls with probability p. The more usual rank, 1 + (n − 1) p, would make a 95% interval from 60 sites hold 92%.
 */
export function errorQuantiles(errors: readonly number[]): Float64Array {
  const sorted = Float64Array.from(errors).sort();
  const { length } = sorted;
  return Float64Array.from({ length: QUANTILES + 1 }, (_, k) => {
    const place = Math.min(Math.max(((length + 1) * k) / QUANTILES - 1, 0), length - 1);
    const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return low + (place % 1) * (high - low);
  });
}
