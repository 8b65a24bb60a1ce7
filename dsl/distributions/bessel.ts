import { type Expr, expr, positions } from '../expression.js';
import { freshAxis } from '../graph/axis.js';

const POINTS = 256;
/** The integral stops where the log of its integrand has fallen at least this far below the peak. */
const DEPTH = 36;

/** acosh(1 + y), accurate for small y. */
const acosh1p = (y: Expr): Expr => y.add(y.sqrt().mul(y.add(2).sqrt())).log1p();

/**
 * log K_order(z) = log ½ ∫ exp(order t − z cosh t) dt, by the trapezoid rule, whose error falls exponentially
 * for such an integrand. It is exact to rounding for z down to 1e-16.
 */
export function logBesselK(order: Expr, z: Expr): Expr {
  // At d from its peak, the log integrand has fallen by right (e^d − 1 − d) + left (e^−d − 1 + d).
  const size = order.abs();
  const curvature = size.square().add(z.square()).sqrt();
  const right = curvature.add(size).mul(0.5);
  const left = z.square().div(right.mul(4));
  const logPeak = size.mul(right.mul(2).div(z).log()).sub(curvature);

  // The window does not affect the integral, so no gradient flows through it.
  const reach = expr(DEPTH).div(right);
  const before = acosh1p(expr(DEPTH / 2).div(left))
    .minimum(reach.add(reach.mul(2).sqrt()))
    .detach();
  const after = acosh1p(expr(DEPTH).div(curvature)).detach();
  const step = before.add(after).div(POINTS - 1);

  const point = freshAxis('quadrature', POINTS);
  const d = positions(point).mul(step).sub(before);
  const fall = right.mul(d.expm1().sub(d)).add(left.mul(d.neg().expm1().add(d)));
  return fall.neg().exp().sum(point).mul(step.mul(0.5)).log().add(logPeak);
}
