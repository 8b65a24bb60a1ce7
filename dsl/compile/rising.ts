// Two forms of Γ(a + n) / Γ(a) for known counts n. Each is NaN for a negative a.
import { type Expr, expr, select } from '../expression.js';
import { polynomial } from '../functions.js';

/** The log of the ratio is `plus` + `known` + log `times`. */
export interface Form {
  plus: Expr;
  /** The part that does not depend on a. */
  known: Expr;
  times: Expr;
  /** The derivative in a. */
  slope: Expr;
}

// Chebyshev fits in 1/w² for w ≥ 5.5, which leave 4e-14 in lgamma and in digamma.
/** w (lgamma(w + ½) − w log w + w − ½ log 2π). */
const LGAMMA_FIT = [
  -0.041666666666551715, 0.002430555381339728, -0.0007688065974827054, 0.0005868929826192546,
  -0.000705440799116555,
];
/** w² (digamma(w + ½) − log w). */
const DIGAMMA_FIT = [
  0.04166666666545511, -0.007291664829832049, 0.0038437959570603334, -0.00409492588143217, 0.0061193959821346,
];
/** From here up, a count leaves a product of six unchanged, and further up that would overflow. */
const HUGE = 1e30;

const checked = (a: Expr): Expr => select(a.lt(0), NaN, a);

/** x (x + 1) … (x + 5) and its derivative. Pairing x + i with x + 5 − i gives u, u + 4 and u + 6. */
function sixSteps(x: Expr): [product: Expr, derivative: Expr] {
  const last = x.add(5);
  const u = x.mul(last);
  const [second, third] = [u.add(4), u.add(6)];
  const inner = second.mul(third);
  return [u.mul(inner), inner.add(u.mul(second.add(third))).mul(x.add(last))];
}

/** Both arguments climb by six, to where Stirling's series about w = x − ½ is short. */
export function bySeries(given: Expr, n: Expr): Form {
  const a = checked(given);
  const capped = select(a.gt(HUGE), HUGE, a);
  const [[below, belowSlope], [above, aboveSlope]] = [sixSteps(capped), sixSteps(capped.add(n))];
  const from = a.add(5.5);
  const to = from.add(n);
  const [r, s] = [from.reciprocal(), to.reciprocal()];
  const logRatio = n.mul(r).log1p();
  const rest = (x: Expr): Expr => polynomial(LGAMMA_FIT, x.square()).mul(x);
  const restSlope = (x: Expr): Expr => polynomial(DIGAMMA_FIT, x.square()).mul(x.square());
  // Keeps the quotient from underflowing before a does.
  const [scale] = sixSteps(n.add(1));
  return {
    plus: from
      .mul(logRatio)
      .add(n.mul(to.log()))
      .add(rest(s).sub(rest(r))),
    known: n.add(scale.log()).neg(),
    times: below.mul(scale.div(above)),
    slope: logRatio.add(restSlope(s).sub(restSlope(r))).add(belowSlope.div(below).sub(aboveSlope.div(above))),
  };
}

/** a (a + 1) … (a + n − 1) for whole n from `least` to `most`. With 8 factors it overflows for a above 1e38. */
export function byProduct(given: Expr, n: Expr, least: number, most: number): Form {
  // The coefficients in a of all factors but the first. None is negative, so nothing cancels.
  let coefficients = [expr(1)];
  for (let k = 1; k < most; k++) {
    const used = k < least ? expr(1) : n.gt(k);
    const [zero, before] = [expr(0), coefficients];
    coefficients = [...before, zero].map((own, i) =>
      select(used, own.mul(k).add(before[i - 1] ?? zero), own),
    );
  }
  const a = checked(given);
  let [product, derivative] = [coefficients.at(-1)!.mul(a), coefficients.at(-1)!];
  for (const coefficient of coefficients.slice(0, -1).reverse()) {
    const inner = product.add(coefficient);
    [product, derivative] = [inner.mul(a), derivative.mul(a).add(inner)];
  }
  // An infinite density would be accepted by any sampler, and NaN by none.
  const times = select(product.eq(Infinity), NaN, product);
  return { plus: expr(0), known: expr(0), times, slope: derivative.div(product) };
}
