import type { Random } from './random.js';
import { keepPositive } from './range.js';

const acosh1p = (y: number): number => Math.log1p(y + Math.sqrt(y) * Math.sqrt(y + 2));

/**
 * A draw with density in proportion to x^(p − 1) exp(−(a x + b / x) / 2). Its log has a log-concave density,
 * so a flat top with two exponential tails covers it closely for all parameters (Devroye 2014).
 */
export function drawGeneralisedInverseGaussian(random: Random, p: number, a: number, b: number): number {
  const omega = Math.sqrt(a) * Math.sqrt(b);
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
