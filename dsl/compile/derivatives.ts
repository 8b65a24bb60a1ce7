// The chain rule for each elementwise function.
import { ModelError } from '../errors.js';
import { type Expr, map, select } from '../expression.js';
import type { Elementwise } from '../graph/elementwise.js';

/** An operand's adjoint, from the result's adjoint, the result and the operands. */
type Pullback = (adjoint: Expr, result: Expr, ...operands: Expr[]) => Expr;

/** One pullback per operand. Functions that are flat or that choose between operands have no entry. */
export const PULLBACKS: Partial<Record<Elementwise, readonly Pullback[]>> = {
  neg: [(g) => g.neg()],
  abs: [(g, _, x) => g.mul(x.gt(0).sub(x.lt(0)))],
  sqrt: [(g, y) => g.div(y).mul(0.5)],
  exp: [(g, y) => g.mul(y)],
  expm1: [(g, _, x) => g.mul(x.exp())],
  log: [(g, _, x) => g.div(x)],
  log1p: [(g, _, x) => g.div(x.add(1))],
  lgamma: [(g, _, x) => g.mul(x.digamma())],
  digamma: [(g, _, x) => g.mul(map('trigamma', x))],
  trigamma: [
    () => {
      throw new ModelError('The third derivative of lgamma is not available.');
    },
  ],
  add: [(g) => g, (g) => g],
  sub: [(g) => g, (g) => g.neg()],
  mul: [(g, _, _a, b) => g.mul(b), (g, _, a) => g.mul(a)],
  div: [(g, _, _a, b) => g.div(b), (g, y, _a, b) => g.div(b).mul(y).neg()],
  pow: [
    (g, _, a, b) => g.mul(select(b.eq(0), 0, b.mul(a.pow(b.sub(1))))),
    (g, y, a) => g.mul(select(a.eq(0), 0, y.mul(a.log()))),
  ],
  logMultiset: [
    (g, _, a, n) => g.mul(select(n.eq(0), 0, a.add(n).digamma().sub(a.digamma()))),
    (g, _, a, n) => g.mul(a.add(n).digamma().sub(n.add(1).digamma())),
  ],
};

/** For functions that return one of their operands: where each operand is the one returned. */
export const CHOICES: Partial<Record<Elementwise, (...operands: Expr[]) => (Expr | undefined)[]>> = {
  select: (condition) => [undefined, condition.not().not(), condition.not()],
  max: (a, b) => [a.lt(b).not(), a.lt(b)],
  min: (a, b) => [b.lt(a).not(), b.lt(a)],
};
