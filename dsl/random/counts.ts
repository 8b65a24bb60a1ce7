// Draws of whole numbers, each in a time that does not grow with the mean.
import { HALF_LOG_TWO_PI, lgamma } from '../graph/special.js';
import type { Random } from './random.js';

/** Below this mean, adding up masses is quicker than rejection, whose constants also assume it. */
const REJECTION_FROM = 10;

/** The log Poisson mass, in a form that does not cancel for large counts. */
function logPoissonMass(count: number, rate: number): number {
  if (count < 1000) return count * Math.log(rate) - rate - lgamma(count + 1);
  const excess = (rate - count) / count;
  return count * (Math.log1p(excess) - excess) - 0.5 * Math.log(count) - HALF_LOG_TWO_PI - 1 / (12 * count);
}

/** Inversion, for masses that follow mass(k) = mass(k − 1) × (numerator / k − offset). */
function byInversion(random: Random, massAtZero: number, numerator: number, offset: number): number {
  for (;;) {
    let rest = random.uniform();
    for (let k = 0, mass = massAtZero; mass > 0; mass *= numerator / ++k - offset) {
      rest -= mass;
      if (rest <= 0) return k;
    }
  }
}

/** For large rates, transformed rejection with a squeeze (Hörmann 1993, algorithm PTRS). */
export function drawPoisson(random: Random, rate: number): number {
  if (!(rate >= 0 && rate < Infinity)) return NaN;
  if (rate < REJECTION_FROM) return byInversion(random, Math.exp(-rate), rate, 0);
  const b = 0.931 + 2.53 * Math.sqrt(rate);
  const a = 0.02483 * b - 0.059;
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  const hat = 1.1239 + 1.1328 / (b - 3.4);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + rate + 0.43);
    if (edge >= 0.07 && v <= squeeze) return k;
    if (k >= 0 && Math.log((v * hat) / (a / (edge * edge) + b)) <= logPoissonMass(k, rate)) return k;
  }
}

/** For large means, transformed rejection with a squeeze (Hörmann 1993, algorithm BTRS). */
export function drawBinomial(random: Random, trials: number, p: number): number {
  if (!(p >= 0 && p <= 1 && trials >= 0 && trials < Infinity)) return NaN;
  if (p > 0.5) return trials - drawBinomial(random, trials, 1 - p);
  const mean = trials * p;
  if (mean < REJECTION_FROM) {
    const odds = p / (1 - p);
    return Math.min(
      byInversion(random, Math.exp(trials * Math.log1p(-p)), (trials + 1) * odds, odds),
      trials,
    );
  }
  const sd = Math.sqrt(mean * (1 - p));
  const b = 1.15 + 2.53 * sd;
  const a = 0.0248 * b + 0.01 * p - 0.0873;
  const squeeze = 0.92 - 4.2 / b;
  const hat = (2.83 + 5.1 / b) * sd;
  const mode = Math.floor((trials + 1) * p);
  const logMass = (k: number): number => logPoissonMass(k, mean) + logPoissonMass(trials - k, trials - mean);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + mean + 0.5);
    if (k < 0 || k > trials) continue;
    if (edge >= 0.07 && v <= squeeze) return k;
    if (Math.log((v * hat) / (a / (edge * edge) + b)) <= logMass(k) - logMass(mode)) return k;
  }
}

/** An index, with probability in proportion to its weight. NaN if no weight is positive. */
export function drawIndex(random: Random, weights: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i];
  let rest = random.uniform() * total;
  let chosen = NaN;
  for (let i = 0; i < weights.length && rest >= 0; i++) {
    if (weights[i] > 0) chosen = i;
    rest -= weights[i];
  }
  return chosen;
}

/** Shares `total` out in proportion to the weights: each count is binomial given those before it. */
export function drawMultinomial(
  random: Random,
  total: number,
  weights: Float64Array,
  out: Float64Array,
): void {
  // Until its count is drawn, each element holds the weight from there on: subtraction would lose small ones.
  for (let i = weights.length - 1, later = 0; i >= 0; i--) out[i] = later += weights[i];
  for (let i = 0, left = total; i < weights.length; i++) {
    out[i] = left === 0 ? 0 : drawBinomial(random, left, weights[i] / out[i]);
    left -= out[i];
  }
}
