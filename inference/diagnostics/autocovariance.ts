// The autocovariance of centred chains, averaged over them, with the chain's length as divisor.
import FFT from 'fft.js';

/** A chain that mixes well needs only its first lags, and summing those is quicker than a transform. */
const DIRECT_LAGS = 64;

let transform: FFT | undefined;

function atLag(centred: Float64Array, length: number, lag: number): number {
  let [even, odd] = [0, 0];
  for (let start = 0; start < centred.length; start += length) {
    const end = start + length - lag;
    let i = start;
    for (; i + 1 < end; i += 2) {
      even += centred[i] * centred[i + lag];
      odd += centred[i + 1] * centred[i + 1 + lag];
    }
    if (i < end) even += centred[i] * centred[i + lag];
  }
  return (even + odd) / centred.length;
}

function atAllLags(centred: Float64Array, length: number): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  if (transform?.size !== size) transform = new FFT(size);
  const padded = new Float64Array(size);
  const [spectrum, power] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  for (let start = 0; start < centred.length; start += length) {
    padded.set(centred.subarray(start, start + length));
    transform.realTransform(spectrum, padded);
    for (let k = 0; k <= size; k += 2) power[k] += spectrum[k] ** 2 + spectrum[k + 1] ** 2;
  }
  transform.completeSpectrum(power);
  transform.inverseTransform(spectrum, power);
  return padded.subarray(0, length).map((_, lag) => spectrum[2 * lag] / centred.length);
}

/** `centred` holds chains of the given length, one after another. */
export function autocovariance(centred: Float64Array, length: number): (lag: number) => number {
  let all: Float64Array | undefined;
  return (lag) =>
    lag < DIRECT_LAGS ? atLag(centred, length, lag) : (all ??= atAllLags(centred, length))[lag];
}
