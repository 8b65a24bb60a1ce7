// Functions made from the primitives, in forms that neither overflow nor cancel.
import { type Expr, expr, map, type Operand, select } from './expression.js';
import type { Axis } from './graph/axis.js';

/** 1 / (1 + e^−x). */
export function logistic(x: Operand): Expr {
  const negative = expr(x).lt(0);
  const small = select(negative, x, expr(x).neg()).exp();
  return select(negative, small, 1).div(small.add(1));
}

/** log(p / (1 − p)). */
export const logit = (p: Operand): Expr => expr(p).log().sub(expr(p).neg().log1p());

/** log(1 + e^x). */
export function softplus(x: Operand): Expr {
  const negative = expr(x).lt(0);
  return select(negative, 0, x).add(select(negative, x, expr(x).neg()).exp().log1p());
}

/** log(e^a + e^b). */
export function logAddExp(a: Operand, b: Operand): Expr {
  const ordered = expr(a).lt(b);
  const [low, high] = [select(ordered, a, b), select(ordered, b, a)];
  return high.add(select(low.eq(-Infinity), 0, low.sub(high).exp().log1p()));
}

/** log Σ e^x along the given axes, or along all of them. */
export function logSumExp(x: Expr, ...over: Axis[]): Expr {
  const peak = x.max(...over).detach();
  const offset = select(peak.abs().lt(Infinity), peak, 0);
  return x
    .sub(offset)
    .exp()
    .sum(...over)
    .log()
    .add(offset);
}

/** e^x scaled to sum to 1 along an axis. */
export function softmax(x: Expr, over: Axis): Expr {
  const weights = x.sub(x.max(over).detach()).exp();
  return weights.div(weights.sum(over));
}

/** log of Γ(a + n) / (Γ(a) n!), the count term of the negative binomial and the Dirichlet-multinomial. */
export const logMultiset = (a: Operand, n: Operand): Expr => map('logMultiset', a, n);

/** Σ cₖ xᵏ, with the constant term first. */
export const polynomial = (coefficients: readonly number[], x: Expr): Expr =>
  coefficients
    .slice(0, -1)
    .reduceRight((sum, c) => sum.mul(x).add(c), expr(coefficients[coefficients.length - 1]));
