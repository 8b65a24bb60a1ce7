// The special functions that TensorFlow.js lacks, in float32, on tensors of one shape.
import * as tf from '@tensorflow/tfjs-core';
import { DIGAMMA_SERIES, HALF_LOG_TWO_PI, STIRLING_SERIES, TRIGAMMA_SERIES } from '../../graph/special.js';

const { add, div, log, mul, sub } = tf;

/** Four terms of each series are exact to float32 from here up; smaller arguments climb by this much. */
const SERIES_FROM = 4;
const TERMS = 4;
const STEPS = [1, 2, 3];

/** `tf.where` with a number for either branch. */
export function choose(condition: tf.Tensor, yes: tf.Tensor | number, no: tf.Tensor | number): tf.Tensor {
  const [first, second] = [yes, no].map((x) => (typeof x === 'number' ? tf.fill(condition.shape, x) : x));
  return tf.where(condition, first, second);
}

/** The WebAssembly kernel is log(1 + x); this adds back what that sum rounds away. */
export const log1p = (x: tf.Tensor): tf.Tensor =>
  tf.tidy(() => {
    const rounded = add(x, 1);
    const rough = log(rounded);
    return choose(tf.isFinite(rough), add(rough, div(sub(x, sub(rounded, 1)), rounded)), rough);
  });

/** A series in 1/x², divided by x. */
const series = (coefficients: readonly number[], x: tf.Tensor): tf.Tensor =>
  tf.tidy(() => {
    const w = div(1, mul(x, x));
    const highest: tf.Tensor = tf.scalar(coefficients[TERMS - 1]);
    return div(
      coefficients.slice(0, TERMS - 1).reduceRight((sum, c) => add(mul(sum, w), c), highest),
      x,
    );
  });

/** Which elements are too small for a series, and every element moved up to where it is not. */
function climb(x: tf.Tensor): { small: tf.Tensor; high: tf.Tensor } {
  const small = tf.less(x, SERIES_FROM);
  return { small, high: add(x, mul(tf.cast(small, 'float32'), SERIES_FROM)) };
}

/** Γ(x + SERIES_FROM) / Γ(x). */
const rising = (x: tf.Tensor): tf.Tensor =>
  tf.tidy(() => STEPS.reduce((product, k) => mul(product, add(x, k)), x));

/** The sum of a term over the steps of the climb. */
const climbed = (x: tf.Tensor, small: tf.Tensor, term: (at: tf.Tensor) => tf.Tensor): tf.Tensor =>
  tf.tidy(() => {
    const sum = STEPS.reduce((sofar, k) => add(sofar, term(add(x, k))), term(x));
    return choose(small, sum, 0);
  });

const unlessNegative = (x: tf.Tensor, value: tf.Tensor): tf.Tensor => choose(tf.less(x, 0), NaN, value);

export const lgamma = (x: tf.Tensor): tf.Tensor =>
  tf.tidy(() => {
    const { small, high } = climb(x);
    const leading = mul(sub(high, 0.5), sub(log(high), 1));
    const rest = add(series(STIRLING_SERIES, high), HALF_LOG_TWO_PI - 0.5);
    return unlessNegative(x, add(sub(leading, log(choose(small, rising(x), 1))), rest));
  });

export function digamma(x: tf.Tensor): tf.Tensor {
  const { small, high } = climb(x);
  const above = sub(log(high), div(add(series(DIGAMMA_SERIES, high), 0.5), high));
  const below = climbed(x, small, (at) => div(1, at));
  return unlessNegative(x, sub(above, below));
}

export function trigamma(x: tf.Tensor): tf.Tensor {
  const { small, high } = climb(x);
  const above = div(add(div(add(series(TRIGAMMA_SERIES, high), 0.5), high), 1), high);
  const below = climbed(x, small, (at) => div(1, mul(at, at)));
  return unlessNegative(x, add(above, below));
}

/** lgamma(end) − lgamma(x), where end = x + step, without the cancellation at large x. */
const lgammaStep = (x: tf.Tensor, step: tf.Tensor, end: tf.Tensor): tf.Tensor =>
  tf.tidy(() => {
    const { small, high } = climb(x);
    const highEnd = add(high, step);
    const leading = add(mul(sub(high, 0.5), log1p(div(step, high))), mul(step, sub(log(highEnd), 1)));
    const rest = sub(series(STIRLING_SERIES, highEnd), series(STIRLING_SERIES, high));
    return add(sub(leading, log(choose(small, div(rising(end), rising(x)), 1))), rest);
  });

export function logMultiset(a: tf.Tensor, n: tf.Tensor): tf.Tensor {
  const [kindsLead, next] = [tf.greater(a, n), add(n, 1)];
  const ratio = lgammaStep(choose(kindsLead, a, next), choose(kindsLead, n, sub(a, 1)), add(a, n));
  const value = sub(ratio, lgamma(choose(kindsLead, next, a)));
  return choose(tf.equal(n, 0), 0, unlessNegative(a, unlessNegative(n, value)));
}
