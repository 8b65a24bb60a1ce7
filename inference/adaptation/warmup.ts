// The warm-up of a Hamiltonian sampler: its metric by windows, and its step size throughout.
import { average, type DualAveraging, startAveraging } from './dual-averaging.js';
import {
  diagonalMass,
  estimateInverseMass,
  type InverseMass,
  type MetricName,
  slowestTime,
} from './inverse-mass.js';
import { windowEnds } from './schedule.js';
import { createWindow, record, type Window } from './window.js';

export interface WarmupSettings {
  /** If it is not given, the warm-up chooses. */
  readonly targetAcceptance?: number;
  readonly maxDepth: number;
  readonly metric: MetricName;
  /** A gradient's work, in multiplications. */
  readonly cost: number;
  /** Other kernels change the density, so the draws are spread more widely than one trajectory can reach. */
  readonly conditional: boolean;
}

export interface Pace {
  stepSize: number;
  /** A U-turn does not end a trajectory until it has 2^minDepth points. */
  minDepth: number;
  maxDepth: number;
}

export interface Warmup extends Pace {
  inverseMass: InverseMass;
  targetAcceptance: number;
  averaging: DualAveraging;
  /** About how long a trajectory should last at least. */
  duration: number;
  /** The ends of the windows still to come. */
  readonly ends: number[];
  /** The last window, if any, and the current one. */
  windows: Window[];
  /** Leapfrog steps in the current window. */
  steps: number;
}

/** What one iteration shows. */
export interface Lesson {
  readonly acceptance: number;
  readonly divergent: boolean;
  readonly steps: number;
}

const FIRST_TARGET = 0.8;
const HIGHEST_TARGET = 0.99;
/** What a divergence leaves of the distance from the target to 1. */
const CAUTION = 0.5;
/** Divergences count after this share of the warm-up, and this many iterations at a new step size. */
const WATCHFUL_FROM = 0.3;
const GRACE = 10;
/** The shrinkage of dual averaging, before and after the iteration from which the metric changes little. */
const LOOSE = 0.1;
const STEADY = 0.3;
const STEADY_FROM = 100;
/** Until then, and until the last few windows, long trajectories cost more than they teach. */
const EARLY_DEPTH = 6;
const LATE_WINDOWS = 3;
/** A trajectory lasts this multiple of the square of the slowest time, up to a limit. Both were found by trial. */
const PERSISTENCE = 2.5;
const LONGEST = 13;
/** A ridge this long narrows somewhere, and a step that suits its middle seldom reaches its far end. */
const LONG_RIDGE = 6;
const RIDGE_TARGET = 0.92;
/** The most numbers of each kind that a window stores, unless that leaves too few draws. */
const MOST_STORED = 2 ** 21;
const LEAST_KEPT = 16;
/** Above this dimension, `auto` is diagonal. */
const MOST_AUTO = 20_000;

function openWindow(metric: MetricName, size: number, length: number): Window {
  const diagonal = metric === 'diagonal' || (metric === 'auto' && size > MOST_AUTO);
  return createWindow(size, length, diagonal ? 0 : Math.max(Math.floor(MOST_STORED / size), LEAST_KEPT));
}

const depthLimit = (ends: readonly number[], { maxDepth }: WarmupSettings): number =>
  ends.length > LATE_WINDOWS || ends[0] < STEADY_FROM ? Math.min(maxDepth, EARLY_DEPTH) : maxDepth;

export function startWarmup(settings: WarmupSettings, gradient: Float64Array, length: number): Warmup {
  const ends = windowEnds(length);
  // One gradient says little about a scale, and nothing where it is near 0.
  const scale = gradient.map((slope) => 1 / Math.sqrt(Math.max(Math.abs(slope), 1)));
  return {
    stepSize: 1,
    minDepth: 0,
    maxDepth: depthLimit(ends, settings),
    inverseMass: diagonalMass(ends.length > 0 ? scale : scale.fill(1)),
    targetAcceptance: settings.targetAcceptance ?? FIRST_TARGET,
    averaging: startAveraging(1, LOOSE),
    duration: 0,
    ends,
    windows: ends.length > 0 ? [openWindow(settings.metric, gradient.length, ends[0])] : [],
    steps: 0,
  };
}

export function restartStepSize(state: Warmup, stepSize: number, shrinkage = LOOSE): void {
  state.stepSize = stepSize;
  state.averaging = startAveraging(stepSize, shrinkage);
}

function closeWindow(state: Warmup, settings: WarmupSettings): void {
  const { ends, windows, steps } = state;
  const { metric, cost } = settings;
  const end = ends.shift()!;
  state.inverseMass = estimateInverseMass(windows, state.inverseMass, metric, { cost, steps });
  // On a curved ridge the many quick directions make a U-turn long before the slow one has been crossed.
  if (ends.length < LATE_WINDOWS && end >= STEADY_FROM && !settings.conditional) {
    state.duration = Math.min(PERSISTENCE * slowestTime(windows, state.inverseMass) ** 2, LONGEST);
    if (state.duration > LONG_RIDGE && settings.targetAcceptance === undefined) {
      state.targetAcceptance = Math.max(state.targetAcceptance, RIDGE_TARGET);
    }
  }
  const size = state.inverseMass.scale.length;
  state.windows = ends.length > 0 ? [windows.at(-1)!, openWindow(metric, size, ends[0] - end)] : [];
  state.steps = 0;
  state.maxDepth = depthLimit(ends, settings);
}

/** Learns from one iteration. Returns true if the metric is so new that the step size should be searched for afresh. */
export function adapt(
  state: Warmup,
  settings: WarmupSettings,
  { iteration, warmup }: { iteration: number; warmup: number },
  { position, gradient }: { position: Float64Array; gradient: Float64Array },
  { acceptance, divergent, steps }: Lesson,
): boolean {
  const { ends, windows, averaging } = state;
  const done = iteration + 1;
  const watchful = done > Math.max(warmup * WATCHFUL_FROM, STEADY_FROM) && averaging.count > GRACE;
  if (divergent && watchful && settings.targetAcceptance === undefined) {
    state.targetAcceptance = Math.min(1 - (1 - state.targetAcceptance) * CAUTION, HIGHEST_TARGET);
  }
  const next = average(averaging, state.targetAcceptance - acceptance);
  const settled = Math.exp(averaging.average);
  state.stepSize = done === warmup ? settled : next;
  state.minDepth = Math.max(Math.min(Math.round(Math.log2(state.duration / settled)), state.maxDepth), 0);
  if (ends.length === 0) return false;

  const window = windows[windows.length - 1];
  record(window.draws, position);
  record(window.gradients, gradient);
  state.steps += steps;
  if (done < ends[0]) return false;
  closeWindow(state, settings);
  restartStepSize(state, settled, STEADY);
  return done < STEADY_FROM;
}
