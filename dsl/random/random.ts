import type seedrandom from 'seedrandom';
import xor4096 from 'seedrandom/lib/xor4096.js';
import { InputError } from '../errors.js';
import { SMALLEST } from './range.js';
import { ziggurat } from './ziggurat.js';

/** All that a stream needs to go on exactly where it stopped. It survives JSON. */
export interface RandomState {
  readonly algorithm: 'xor4096';
  readonly position: number;
  readonly weyl: number;
  readonly words: readonly number[];
}

/** A seeded stream of random numbers. */
export interface Random {
  /** Uniform between 0 and 1, neither included, with 53 random bits. */
  uniform(): number;
  /** Normal with mean 0 and sd 1. */
  normal(): number;
  /** Exponential with mean 1. */
  exponential(): number;
  /** Gamma with scale 1. Never 0: a draw too small for a float64 is raised to 2⁻¹⁰²². NaN unless shape > 0. */
  gamma(shape: number): number;
  /** The log of a gamma draw, which does not underflow for shapes down to 1e-300. −∞ at shape 0. */
  logGamma(shape: number): number;
  /** One of 0, 1, …, n − 1, each as likely. */
  integer(n: number): number;
  state(): RandomState;
  /**
   * Becomes the stream that `createRandom` gives for these keys. Node recompiles hot code that meets a new object.
   * @internal
   */
  restart(seed: number, ...stream: (number | string)[]): void;
  /**
   * Likewise becomes the stream that gave `state`.
   * @internal
   */
  resume(state: RandomState): void;
}

const STATE_WORDS = 128;

type Source = seedrandom.StatefulPRNG<seedrandom.State.Xor4096>;

const sourceOf = (keys: readonly (number | string)[]): Source =>
  xor4096(JSON.stringify(keys), { state: true });

function fromSource(first: Source): Random {
  let source = first;
  const int32 = (): number => source.int32();

  function uniform(): number {
    for (;;) {
      const u = ((int32() >>> 5) * 2 ** 26 + (int32() >>> 6)) * 2 ** -53;
      if (u > 0) return u;
    }
  }
  const normal = ziggurat(int32, uniform);
  const exponential = (): number => -Math.log(uniform());

  /** Marsaglia & Tsang (2000), for shape ≥ 1. */
  function gammaFromOne(shape: number): number {
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const z = normal();
      const t = c * z;
      if (t <= -1) continue;
      const cube = (1 + t) * (1 + t) * (1 + t);
      const u = uniform();
      const square = z * z;
      if (u < 1 - 0.0331 * square * square) return d * cube;
      if (Math.log(u) < 0.5 * square + d * (3 * Math.log1p(t) - t * (3 + t * (3 + t)))) return d * cube;
    }
  }

  // Below shape 1, a Gamma(shape + 1) draw times U^(1/shape).
  function gamma(shape: number): number {
    if (shape >= 1) return gammaFromOne(shape);
    if (!(shape > 0)) return NaN;
    return Math.max(gammaFromOne(shape + 1) * Math.exp(-exponential() / shape), SMALLEST);
  }
  function logGamma(shape: number): number {
    if (shape >= 1) return Math.log(gammaFromOne(shape));
    if (!(shape > 0)) return shape === 0 ? -Infinity : NaN;
    return Math.log(gammaFromOne(shape + 1)) - exponential() / shape;
  }

  return {
    uniform,
    normal,
    exponential,
    gamma,
    logGamma,
    integer: (n) => Math.floor(uniform() * n),
    restart: (...keys) => void (source = sourceOf(keys)),
    resume: (state) => void (source = sourceAt(state)),
    state() {
      const { i, w, X } = source.state();
      return { algorithm: 'xor4096', position: i, weyl: w, words: X };
    },
  };
}

/** One stream for each seed and list of further keys, such as `createRandom(seed, 'chain', 2)`. */
export function createRandom(seed: number, ...stream: (number | string)[]): Random {
  if (!Number.isFinite(seed)) {
    throw new InputError(`The seed is ${String(seed)}, but must be a finite number, such as 1.`);
  }
  return fromSource(sourceOf([seed, ...stream]));
}

function sourceAt(state: RandomState): Source {
  const { algorithm, position, weyl, words } = state ?? {};
  const complete = Array.isArray(words) && words.length === STATE_WORDS;
  if (algorithm !== 'xor4096' || !complete || ![position, weyl, ...words].every(Number.isInteger)) {
    throw new InputError('The saved random state is damaged. Pass what state() returned, unchanged.');
  }
  return xor4096('', { state: { i: position, w: weyl, X: [...words] } });
}

/** The stream that gave `state`, from that point on. */
export const restoreRandom = (state: RandomState): Random => fromSource(sourceAt(state));
