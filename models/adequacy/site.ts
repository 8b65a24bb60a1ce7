// What the measures need to know of one site's posterior, whatever its kind and number of variables.
import { type Random, standardNormal } from '../../dsl/index.js';
import { type Posterior, posteriorQuantile, posteriorSd } from '../posterior.js';

/** Values of the site's variables. The first is the observed one, and the rest come from the posterior. */
export interface Points {
  readonly logDensity: Float64Array;
  /** Squared distances, in units of the posterior's sd or covariance. */
  readonly fromMode: Float64Array;
  readonly fromMedian: Float64Array;
}

export interface Site extends Points {
  readonly variables: number;
  /** The points come one from each slice of the posterior, from low to high. Otherwise they are a run of draws. */
  readonly stratified: boolean;
  /** The log density at each centre, and its variance over the posterior. */
  readonly atMode: number;
  readonly atMedian: number;
  readonly logDensityVariance: number;
}

/** Keeps sums of squares finite, however far out an observed value lies. */
const LARGEST_SQUARE = 1e200;
/** Stands for a probability of 0, in a cell or outside the grid, and for a normal density beyond 37 sds. */
const LEAST_PROBABILITY = 1e-300;

export const boundedSquare = (value: number): number => Math.min(value * value, LARGEST_SQUARE);

const emptyPoints = (count: number): Points => ({
  logDensity: new Float64Array(count),
  fromMode: new Float64Array(count),
  fromMedian: new Float64Array(count),
});

export function normalSite(
  { mean, sd }: Extract<Posterior, { kind: 'normal' }>,
  observed: number,
  size: number,
  random: Random,
): Site | undefined {
  if (!(sd > 0)) return undefined;
  const logSd = Math.log(sd);
  const levelAt = (z: number): number =>
    Math.log(Math.max(standardNormal.density(z), LEAST_PROBABILITY)) - logSd;
  const [logDensity, squares] = [new Float64Array(size + 1), new Float64Array(size + 1)];
  for (let k = 0; k <= size; k++) {
    const z = k === 0 ? (observed - mean) / sd : random.normal();
    squares[k] = boundedSquare(z);
    logDensity[k] = levelAt(z);
  }
  return {
    logDensity,
    fromMode: squares,
    fromMedian: squares,
    variables: 1,
    stratified: false,
    atMode: levelAt(0),
    atMedian: levelAt(0),
    logDensityVariance: 0.5,
  };
}

/** Each point's probability is spread evenly over its cell, as for the grid's quantiles. */
export function gridSite(
  grid: Extract<Posterior, { kind: 'grid' }>,
  observed: number,
  size: number,
  random: Random,
): Site | undefined {
  const { points, probabilities } = grid;
  const cells = points.length;
  const width = (points[cells - 1] - points[0]) / (cells - 1);
  if (!(width > 0)) return undefined;
  const logWidth = Math.log(width);
  const levels = new Float64Array(cells);
  let [top, last, mean, variance] = [0, 0, 0, 0];
  for (let cell = 0; cell < cells; cell++) {
    levels[cell] = Math.log(Math.max(probabilities[cell], LEAST_PROBABILITY)) - logWidth;
    mean += probabilities[cell] * levels[cell];
    if (probabilities[cell] > probabilities[top]) top = cell;
    if (probabilities[cell] > 0) last = cell;
  }
  for (let cell = 0; cell < cells; cell++) variance += probabilities[cell] * (levels[cell] - mean) ** 2;
  const levelAt = (value: number): number =>
    levels[Math.round((value - points[0]) / width)] ?? Math.log(LEAST_PROBABILITY) - logWidth;

  const median = posteriorQuantile(grid, 0.5);
  const sd = Math.hypot(posteriorSd(grid), width / Math.sqrt(12));
  const { logDensity, fromMode, fromMedian } = emptyPoints(size + 1);
  function place(k: number, value: number, level: number): void {
    logDensity[k] = level;
    fromMode[k] = boundedSquare((value - points[top]) / sd);
    fromMedian[k] = boundedSquare((value - median) / sd);
  }
  place(0, observed, levelAt(observed));
  // One value from each of `size` equally likely slices.
  for (let k = 0, cell = 0, below = 0; k < size; k++) {
    const probability = (k + random.uniform()) / size;
    while (cell < last && below + probabilities[cell] < probability) below += probabilities[cell++];
    const share = Math.min(1, (probability - below) / probabilities[cell]);
    place(k + 1, points[cell] + width * (share - 0.5), levels[cell]);
  }
  return {
    logDensity,
    fromMode,
    fromMedian,
    variables: 1,
    stratified: true,
    atMode: levels[top],
    atMedian: levelAt(median),
    logDensityVariance: variance,
  };
}

/** Independent variables as one site: log densities and squared distances add up. */
export function joinSites(parts: readonly Site[], size: number, random: Random): Site {
  if (parts.length === 1) return parts[0];
  const points = emptyPoints(size + 1);
  for (const part of parts) {
    const count = part.logDensity.length - 1;
    const start = random.integer(count);
    // A run keeps its order, which shows how much it tells, but starts anywhere, which parts it from the others.
    const pick = (k: number): number =>
      part.stratified ? random.integer(count) : (start + Math.floor((k * count) / size)) % count;
    for (let k = 0; k <= size; k++) {
      const from = k === 0 ? 0 : 1 + pick(k - 1);
      points.logDensity[k] += part.logDensity[from];
      points.fromMode[k] += part.fromMode[from];
      points.fromMedian[k] += part.fromMedian[from];
    }
  }
  const total = (field: Exclude<keyof Site, keyof Points | 'stratified'>): number =>
    parts.reduce((sum, part) => sum + part[field], 0);
  return {
    ...points,
    variables: total('variables'),
    stratified: false,
    atMode: total('atMode'),
    atMedian: total('atMedian'),
    logDensityVariance: total('logDensityVariance'),
  };
}
