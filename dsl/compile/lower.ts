// Writes pow and the gamma functions in terms of exp and log. As graphs they fuse with their neighbours, and a
// function shares its work with its derivative.
import { Expr, select } from '../expression.js';
import { polynomial } from '../functions.js';
import type { Elementwise } from '../graph/elementwise.js';
import type { Node } from '../graph/node.js';
import { rewrite, withInputs, withStep } from '../graph/rewrite.js';
import { DIGAMMA_SERIES, HALF_LOG_TWO_PI, STIRLING_SERIES, TRIGAMMA_SERIES } from '../graph/special.js';
import { CLIMB, climb } from './climb.js';
import { lowerCounts } from './lower-counts.js';

const series = (coefficients: readonly number[], z: Expr): Expr =>
  polynomial(coefficients, z.reciprocal().square());
const stirlingError = (z: Expr): Expr => series(STIRLING_SERIES, z).mul(z.reciprocal());
const fromZero = (x: Expr, value: Expr): Expr => select(x.lt(0), NaN, value);

function lgamma(x: Expr): Expr {
  const { z, product } = climb(x);
  const stirling = z
    .sub(0.5)
    .mul(z.log().sub(1))
    .add(stirlingError(z).add(HALF_LOG_TWO_PI - 0.5));
  return fromZero(x, stirling.sub(product.log()));
}

function digamma(x: Expr): Expr {
  const { z, harmonic } = climb(x);
  const tail = series(DIGAMMA_SERIES, z).mul(z.reciprocal().square()).add(z.reciprocal().mul(0.5));
  return fromZero(x, z.log().sub(tail).sub(harmonic));
}

function trigamma(x: Expr): Expr {
  const [low, steps] = [x.lt(12), Array.from({ length: 12 }, (_, i) => x.add(i).square().reciprocal())];
  const z = x.add(select(low, 12, 0));
  const tail = series(TRIGAMMA_SERIES, z).div(z).add(0.5).div(z).add(1).div(z);
  return fromZero(
    x,
    tail.add(
      select(
        low,
        steps.reduce((sum, each) => sum.add(each)),
        0,
      ),
    ),
  );
}

/** With the larger of a and n + 1 as x, lgamma(x + step) − lgamma(x) is taken without cancellation. */
function logMultiset(a: Expr, n: Expr): Expr {
  const larger = a.gt(n);
  const [x, step, other] = [
    select(larger, a, n.add(1)),
    select(larger, n, a.sub(1)),
    select(larger, n.add(1), a),
  ];
  const low = x.lt(CLIMB + 1);
  const [from, to] = [climb(x, low), climb(a.add(n), low)];
  const rise = from.z
    .sub(0.5)
    .mul(step.div(from.z).log1p())
    .add(step.mul(to.z.log().sub(1)))
    .add(stirlingError(to.z).sub(stirlingError(from.z)))
    .add(from.product.log().sub(to.product.log()));
  return select(n.eq(0), 0, select(a.lt(0).or(n.lt(0)), NaN, rise.sub(lgamma(other))));
}

function pow(a: Expr, b: Expr): Expr {
  const half = b.mul(0.5);
  const odd = b.floor().eq(b).and(half.floor().lt(half));
  const ofNegative = select(odd, -1, select(b.floor().eq(b).or(a.eq(-Infinity)), 1, NaN));
  const magnitude = b.mul(a.abs().log()).exp();
  return select(b.eq(0).or(a.eq(1)), 1, select(a.lt(0), ofNegative, 1).mul(magnitude));
}

const LOWERED: Partial<Record<Elementwise, (...operands: Expr[]) => Expr>> = {
  lgamma,
  digamma,
  trigamma,
  logMultiset,
  pow,
};

function withQuickCounts(roots: readonly Node[]): Node[] {
  const done = new Map<Node, Node>();
  return rewrite(roots, (node, inputs) => {
    done.set(
      node,
      lowerCounts(node, (below) => new Expr(done.get(below)!))?.node ?? withInputs(node, inputs),
    );
    return done.get(node)!;
  });
}

export const lowerSpecialFunctions = (roots: readonly Node[]): Node[] =>
  rewrite(withQuickCounts(roots), (node, inputs) => {
    if (node.op === 'scan') return withStep(node, inputs, lowerSpecialFunctions);
    const lowered = node.op === 'map' ? LOWERED[node.fn] : undefined;
    return lowered ? lowered(...inputs.map((input) => new Expr(input))).node : withInputs(node, inputs);
  });
