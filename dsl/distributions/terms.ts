// Terms that several log densities share.
import { Expr, expr, type Operand, select } from '../expression.js';
import { isMap } from '../graph/node.js';
import { rewrite, withInputs } from '../graph/rewrite.js';
import { HALF_LOG_TWO_PI } from '../graph/special.js';
import { constantValues } from './constants.js';

/** count × log, which is 0 for a count of 0 even where the log is −∞. */
export const countTimes = (count: Expr, log: Expr): Expr => select(count.eq(0), 0, count.mul(log));

/** The log of 0⁰. */
const CORNER = expr(0);

/** log of baseᵖᵒʷᵉʳ, with 0⁰ = 1. Unlike `countTimes`, it keeps its gradient at a power of 0. */
export function logPower(base: Expr, power: Expr): Expr {
  const product = power.mul(base.log());
  if (constantValues(power)?.includes(0) === false || constantValues(base)?.includes(0) === false) {
    return product;
  }
  return select(power.eq(0).and(base.eq(0)), CORNER, product);
}

/** From this count or shape up, the textbook formulas lose more than 1e-11 by cancellation. */
const LARGE = 1e4;
const THRESHOLD = expr(LARGE);

/** `plain`, or `careful` where `size` is large. A size known to be small pays nothing for the choice. */
export function bySize(size: Expr, { plain, careful }: { plain: Expr; careful: () => Expr }): Expr {
  if (constantValues(size)?.every((value) => value < LARGE)) return plain;
  return select(size.lt(THRESHOLD), plain, careful());
}

/** A log density without the choices of `bySize` and `logPower`: the same function almost everywhere, fit for algebra. */
export function textbookForm({ node: root }: Expr): Expr {
  const [plain] = rewrite([root], (node, inputs) => {
    const [condition, yes] = node.inputs;
    if (isMap(node, 'select') && yes === CORNER.node) return inputs[2];
    if (isMap(node, 'select') && condition.inputs[1] === THRESHOLD.node) return inputs[1];
    return withInputs(node, inputs);
  });
  return new Expr(plain).broadcast(root.axes);
}

/** `logUnitGamma` for a large shape only, in the saddle-point form of Loader (2000), which does not cancel. */
export function logLargeUnitGamma(y: Expr, shape: Expr): Expr {
  const mode = shape.sub(1);
  const ratio = y.div(mode).minimum(Number.MAX_VALUE);
  const stirling = mode.log().mul(0.5).add(HALF_LOG_TWO_PI).add(mode.mul(12).reciprocal());
  return mode.mul(ratio.log().sub(ratio.sub(1))).sub(stirling);
}

/** The log density at y of a gamma with rate 1. It is also the log Poisson mass of shape − 1 at rate y. */
export const logUnitGamma = (y: Expr, shape: Expr): Expr =>
  bySize(shape, {
    plain: logPower(y, shape.sub(1)).sub(y).sub(shape.lgamma()),
    careful: () => logLargeUnitGamma(y, shape),
  });

/** The log Poisson mass. Independent Poisson counts given their sum are binomial or multinomial. */
export const logPoisson = (count: Expr, rate: Expr): Expr =>
  bySize(count, {
    plain: countTimes(count, rate.log()).sub(rate).sub(count.add(1).lgamma()),
    careful: () => logLargeUnitGamma(rate, count.add(1)),
  });

/** log(1 + z²), also where z² overflows. */
export function log1pSquare(z: Expr): Expr {
  const huge = z.abs().gt(1e18);
  return select(huge, z.abs(), z.square())
    .log1p()
    .mul(select(huge, 2, 1));
}

/** The log normal density of a deviation from the mean. */
export const logGaussian = (deviation: Expr, sd: Operand): Expr =>
  deviation.div(sd).square().mul(-0.5).sub(expr(sd).log().add(HALF_LOG_TWO_PI));
