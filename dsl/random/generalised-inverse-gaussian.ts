import type { Random } from './random.js';
import { keepPositive } from './range.js';

const acosh1p = (y: number): number => Math.log1p(y + Math.sqrt(y) * Math.sqrt(y + 2));

/**
 * The orders near ±1, which the variance of one normal value has. In units of the mode of
 * its log, the density at p = −order is an inverse Gaussian's times (y exp(1/y − 1))^(½ − order), which is at most 1.
 */
function drawFromInverseGaussian(random: Random, order: number, omega: number, right: number): number {
  const excess = order - 0.5;
  const spread = omega * Math.sqrt(1 - excess / right);
  const mean = (2 * (right - excess)) / spread;
  for (;;) {
    const z = random.normal();
    const w = (z * z) / (2 * spread);
    const ratio = 1 + w + Math.sqrt(w * (w + 2));
    const y = random.uniform() * (ratio + 1) < 1 ? mean * ratio : mean / ratio;
    const u = random.uniform();
    // log y ≤ y − 1 settles most draws without a logarithm.
    if (u < 1 - excess * (y + 1 / y - 2) || Math.log(u) < -excess * (Math.log(y) + 1 / y - 1)) return y;
  }
}

/** A draw with density in proportion to x^(p − 1) exp(−(a x + b / x) / 2). */
export function drawGeneralisedInverseGaussian(random: Random, p: number, a: number, b: number): number {
  const omega = Math.sqrt(a) * Math.sqrt(b);
  const order = Math.abs(p);
  if (order >= 0.5 && order <= 1.5 && omega > 1e-50 && omega < 1e50) {
    const twice = Math.sqrt(p * p + omega * omega) + order;
    const y = drawFromInverseGaussian(random, order, omega, twice / 2);
    return keepPositive(p < 0 ? (b / twice) * y : twice / a / y);
  }
  return drawUnderHat(random, p, a, b, omega);
}

/** The log of a draw has a log-concave density, which a flat top with two exponential tails covers closely (Devroye 2014). */
function drawUnderHat(random: Random, p: number, a: number, b: number, omega: number): number {
  const curvature = Math.hypot(p, omega);
  const right = (curvature + Math.abs(p)) / 2;
  const left = (omega / (4 * right)) * omega;
  /** How far the log density has fallen at d from its mode, for p ≥ 0; and the derivative of that. */
  const fall = (d: number): number => right * (Math.expm1(d) - d) + (left && left * (Math.expm1(-d) + d));
  const slope = (d: number): number => right * Math.expm1(d) - (left && left * Math.expm1(-d));

  // Each tail is the tangent at a point where the fall is a little over 1.
  const after = acosh1p(1 / curvature);
  const before = -Math.min(acosh1p(0.5 / left), 1 / right + Math.sqrt(2 / right));
  const [highTail, lowTail] = [1 / slope(after), -1 / slope(before)];
  const [high, low] = [after - fall(after) * highTail, before + fall(before) * lowTail];
  const area = high - low + highTail + lowTail;
  if (!(area > 0 && area < Infinity)) return NaN;

  for (;;) {
    const place = random.uniform() * area - (high - low);
    const depth = place < 0 ? 0 : random.exponential();
    const d = place < 0 ? high + place : place < highTail ? high + depth * highTail : low - depth * lowTail;
    if (fall(d) - depth <= random.exponential()) {
      return keepPositive(p < 0 ? (b / (2 * right)) * Math.exp(-d) : ((2 * right) / a) * Math.exp(d));
    }
  }
}
