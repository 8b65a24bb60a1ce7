// Three forms of Γ(a + n) / Γ(a) for known counts n. Each is NaN for a negative a.
import { constantValues } from '../distributions/constants.js';
import { constant, type Expr, expr, select } from '../expression.js';
import { polynomial } from '../functions.js';
import { BERNOULLI } from '../graph/special.js';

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

/** Raises both arguments by six. `far` gives the log of the ratio there, and its slope, from w = a + 6 − ½. */
function climbed(given: Expr, n: Expr, far: (w: Expr) => Omit<Form, 'times'>): Form {
  const a = checked(given);
  const capped = select(a.gt(HUGE), HUGE, a);
  const [[below, belowSlope], [above, aboveSlope]] = [sixSteps(capped), sixSteps(capped.add(n))];
  // Keeps the quotient from underflowing before a does.
  const [scale] = sixSteps(n.add(1));
  const { plus, known, slope } = far(a.add(5.5));
  return {
    plus,
    known: known.sub(scale.log()),
    times: below.mul(scale.div(above)),
    slope: slope.add(belowSlope.div(below).sub(aboveSlope.div(above))),
  };
}

/** Stirling's series at both ends. */
export const bySeries = (a: Expr, n: Expr): Form =>
  climbed(a, n, (from) => {
    const to = from.add(n);
    const [r, s] = [from.reciprocal(), to.reciprocal()];
    const logRatio = n.mul(r).log1p();
    const rest = (x: Expr): Expr => polynomial(LGAMMA_FIT, x.square()).mul(x);
    const restSlope = (x: Expr): Expr => polynomial(DIGAMMA_FIT, x.square()).mul(x.square());
    return {
      plus: from
        .mul(logRatio)
        .add(n.mul(to.log()))
        .add(rest(s).sub(rest(r))),
      known: n.neg(),
      slope: logRatio.add(restSlope(s).sub(restSlope(r))),
    };
  });

/** A polynomial and its derivative. */
function withDerivative(coefficients: readonly Expr[], x: Expr): [value: Expr, derivative: Expr] {
  return coefficients
    .slice(0, -1)
    .reduceRight<[Expr, Expr]>(
      ([value, derivative], c) => [value.mul(x).add(c), derivative.mul(x).add(value)],
      [coefficients.at(-1)!, expr(0)],
    );
}

/** The Bernoulli polynomial of an odd degree at ½ + h, as a function of h. */
function bernoulliFromHalf(degree: number): (h: number) => number {
  const coefficients = [1];
  for (let i = 2, choices = 1; i < degree; i += 2) {
    choices *= ((degree - i + 2) * (degree - i + 1)) / (i * (i - 1));
    coefficients.push(choices * (2 ** (1 - i) - 1) * BERNOULLI[i / 2 - 1]);
  }
  return (h) => h * coefficients.reduce((sum, c) => sum * h * h + c);
}

/** Up to this count, `byMidpoint` is within 1e-12. */
export const MOST_FOR_MIDPOINT = 3;
const MIDPOINT_DEGREES = [3, 5, 7, 9, 11, 13, 15];

/** One series in 1/m² about the midpoint m, whose coefficients depend on n (DLMF 5.11.8). Its slope needs no logarithm. */
export function byMidpoint(a: Expr, n: Expr): Form {
  const counts = constantValues(n, Infinity)!;
  const coefficients = MIDPOINT_DEGREES.map((degree) => {
    const bernoulli = bernoulliFromHalf(degree);
    return constant(
      n.axes,
      counts.map((count) => (-2 * bernoulli(count / 2)) / (degree * (degree - 1))),
    );
  });
  return climbed(a, n, (from) => {
    const middle = from.add(n.mul(0.5));
    const r = middle.reciprocal();
    const [rest, restSlope] = withDerivative([expr(0), ...coefficients], r.square());
    return {
      plus: n.mul(middle.log()).add(rest),
      known: expr(0),
      slope: n.sub(restSlope.mul(r.square()).mul(2)).mul(r),
    };
  });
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
  const [product, derivative] = withDerivative([expr(0), ...coefficients], checked(given));
  // An infinite density would be accepted by any sampler, and NaN by none.
  const times = select(product.eq(Infinity), NaN, product);
  return { plus: expr(0), known: expr(0), times, slope: derivative.div(product) };
}
