// What is done with importance weights: judging them, and choosing draws by them.
import type { Random } from '../../dsl/random/random.js';

/** Scaled so that the largest is 1. What is not a number weighs nothing. */
export function fromLogs(logs: Float64Array): Float64Array {
  const largest = logs.reduce((most, log) => (log > most && log < Infinity ? log : most), -Infinity);
  return logs.map((log) => (Number.isFinite(log) ? Math.exp(log - largest) : 0));
}

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** Kish's (Σw)² / Σw². */
export const effectiveSize = (weights: Float64Array): number =>
  total(weights) ** 2 / total(weights.map((weight) => weight * weight)) || 0;

/**
 * The shape of a generalised Pareto fitted to the largest weights, by the method of Zhang & Stephens (2009) with the
 * tail length and the weak prior of Vehtari et al. (2024). NaN if those weights are all equal.
 */
export function paretoK(weights: Float64Array): number {
  const sorted = weights.slice().sort();
  const length = Math.ceil(Math.min(sorted.length / 5, 3 * Math.sqrt(sorted.length)));
  const threshold = sorted[sorted.length - length - 1];
  const tail = sorted.slice(-length).map((weight) => weight - threshold);
  const [quartile, largest] = [tail[Math.floor(length / 4 + 0.5) - 1], tail[length - 1]];
  if (!(largest > 0) || length < 5) return NaN;
  const shapeAt = (rate: number): number => total(tail.map((x) => Math.log1p(-rate * x))) / length;
  const count = 30 + Math.floor(Math.sqrt(length));
  const rates = new Float64Array(count).map(
    (_, j) => 1 / largest + (1 - Math.sqrt(count / (j + 0.5))) / (3 * Math.max(quartile, 1e-300)),
  );
  const likelihoods = fromLogs(
    rates.map((rate) => {
      const shape = shapeAt(rate);
      return length * (Math.log(-rate / shape) - shape - 1);
    }),
  );
  const shape = shapeAt(total(rates.map((rate, j) => rate * likelihoods[j])) / total(likelihoods));
  return (length * shape + 5) / (length + 10);
}

const positive = (weights: Float64Array): Float64Array => weights.map((weight) => Math.max(weight, 1e-300));

/** Systematic sampling, in random order. `shares` are the draws' expected numbers of places, and sum to `count`. */
function systematic(shares: Float64Array, count: number, random: Random): Int32Array {
  const chosen = new Int32Array(count);
  let [draw, position] = [0, random.uniform() + shares[0]];
  for (let filled = 0; filled < count; filled++) {
    while (position < filled + 1 && draw < shares.length - 1) position += shares[++draw];
    const place = random.integer(filled + 1);
    chosen[filled] = chosen[place];
    chosen[place] = draw;
  }
  return chosen;
}

/** `count` draws in proportion to their weights. One is repeated only if it holds over 1 / count of the total. */
export function resample(given: Float64Array, count: number, random: Random): Int32Array {
  const weights = positive(given);
  const perWeight = count / total(weights);
  const shares = weights.map((weight) => weight * perWeight);
  return systematic(shares, count, random);
}

/**
 * As `resample`, but no draw is repeated (supplement, S-2). That cuts the largest weights down, and so leaves in the
 * draws some of what they learnt from the known value.
 */
export function resampleDistinct(given: Float64Array, count: number, random: Random): Int32Array {
  const weights = positive(given);
  const sorted = weights.slice().sort();
  let running = 0;
  const sums = sorted.map((weight) => (running += weight));
  let [last, places] = [sorted.length - 1, count];
  for (; places > 1 && sorted[last] * places > sums[last]; last--) places--;
  const perWeight = places / sums[last];
  const shares = weights.map((weight) => Math.min(1, weight * perWeight));
  return systematic(shares, count, random);
}
