// Scalar special functions in float64. All are defined for x ≥ 0 only, and are NaN below.

export const HALF_LOG_TWO_PI = 0.9189385332046728;

/** The Bernoulli numbers B₂, B₄, …, B₁₄, from which the asymptotic series follow. */
export const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6];

/** Coefficients in 1/x² of x·(lgamma(x) − Stirling's formula). */
export const STIRLING_SERIES = BERNOULLI.map((b, k) => b / ((2 * k + 2) * (2 * k + 1)));
/** Coefficients in 1/x² of x²·(log x − 1/2x − digamma(x)). */
export const DIGAMMA_SERIES = BERNOULLI.map((b, k) => b / (2 * k + 2));
/** Coefficients in 1/x² of x³·(trigamma(x) − 1/x − 1/2x²). */
export const TRIGAMMA_SERIES = BERNOULLI;

/** The series are exact to rounding from here up; smaller arguments climb by the recurrence. */
const SERIES_FROM = 12;

function series(coefficients: readonly number[], x: number): number {
  const w = 1 / (x * x);
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * w + coefficients[k];
  return sum;
}

const stirlingError = (x: number): number => series(STIRLING_SERIES, x) / x;

export function lgamma(x: number): number {
  if (!(x >= 0)) return NaN;
  if (x === Infinity) return x;
  if (x === 1 || x === 2) return 0;
  let product = 1;
  for (; x < SERIES_FROM; x++) product *= x;
  return (x - 0.5) * Math.log(x) - x + HALF_LOG_TWO_PI + stirlingError(x) - Math.log(product);
}

export function digamma(x: number): number {
  if (!(x >= 0)) return NaN;
  let climbed = 0;
  for (; x < SERIES_FROM; x++) climbed += 1 / x;
  return Math.log(x) - 0.5 / x - series(DIGAMMA_SERIES, x) / (x * x) - climbed;
}

export function trigamma(x: number): number {
  if (!(x >= 0)) return NaN;
  let climbed = 0;
  for (; x < SERIES_FROM; x++) climbed += 1 / (x * x);
  return (1 + (0.5 + series(TRIGAMMA_SERIES, x) / x) / x) / x + climbed;
}

/** lgamma(to) − lgamma(x) without the cancellation at large x. `step` is to − x, above −1 and free of its rounding. */
function lgammaStep(x: number, step: number, to: number): number {
  if (x < SERIES_FROM + 1) return lgamma(to) - lgamma(x);
  const leading = (x - 0.5) * Math.log1p(step / x) + step * (Math.log(to) - 1);
  return leading + stirlingError(to) - stirlingError(x);
}

/** log of Γ(a + n) / (Γ(a) n!), the number of multisets of n items of a kinds. It is 0 at n = 0, whatever a. */
export function logMultiset(a: number, n: number): number {
  if (n === 0) return 0;
  if (!(a >= 0 && n > 0)) return NaN;
  return a > n ? lgammaStep(a, n, a + n) - lgamma(n + 1) : lgammaStep(n + 1, a - 1, a + n) - lgamma(a);
}
