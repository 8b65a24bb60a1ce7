// The warm-up of a Hamiltonian sampler: its metric by windows, and its step size throughout.
import { average, type DualAveraging, startAveraging } from './dual-averaging.js';
import { diagonalMass, estimateInverseMass, type InverseMass, type MetricName } from './inverse-mass.js';
import { windowEnds } from './schedule.js';
import { createWindow, record, type Window } from './window.js';

export interface WarmupSettings {
  /** If it is not given, the warm-up chooses. */
  readonly targetAcceptance?: number;
  readonly metric: MetricName;
  /** A gradient's work, in multiplications. */
  readonly cost: number;
}

export interface Warmup {
  stepSize: number;
  inverseMass: InverseMass;
  targetAcceptance: number;
  averaging: DualAveraging;
  readonly length: number;
  /** The ends of the windows still to come. */
  readonly ends: number[];
  /** The last window, if any, and the current one. */
  windows: Window[];
  /** Leapfrog steps in the current window. */
  steps: number;
}

const FIRST_TARGET = 0.8;
const HIGHEST_TARGET = 0.99;
/** What a divergence leaves of the distance from the target to 1. */
const CAUTION = 0.8;
/** Divergences count after this share of the warm-up. */
const WATCHFUL_FROM = 0.4;
/** The shrinkage of dual averaging, before and after the iteration from which the metric changes little. */
const LOOSE = 0.1;
const STEADY = 0.3;
const STEADY_FROM = 100;
const EARLY_DEPTH = 6;
/** The most numbers of each kind that a window stores. */
const MOST_STORED = 2 ** 21;
const MOST_AUTO = 20_000;

function openWindow(metric: MetricName, size: number, length: number): Window {
  const diagonal = metric === 'diagonal' || (metric === 'auto' && size > MOST_AUTO);
  return createWindow(size, length, diagonal ? 0 : Math.max(Math.floor(MOST_STORED / size), 16));
}

export function startWarmup(settings: WarmupSettings, gradient: Float64Array, length: number): Warmup {
  const ends = windowEnds(length);
  // One gradient says little about a scale, and nothing where it is near 0.
  const scale = gradient.map((slope) => 1 / Math.sqrt(Math.max(Math.abs(slope), 1)));
  return {
    stepSize: 1,
    inverseMass: diagonalMass(ends.length > 0 ? scale : scale.fill(1)),
    targetAcceptance: settings.targetAcceptance ?? FIRST_TARGET,
    averaging: startAveraging(1, LOOSE),
    length,
    ends,
    windows: ends.length > 0 ? [openWindow(settings.metric, gradient.length, ends[0])] : [],
    steps: 0,
  };
}

export function restartStepSize(state: Warmup, stepSize: number): void {
  state.stepSize = stepSize;
  state.averaging = startAveraging(stepSize, LOOSE);
}

/** Long trajectories under a poor metric cost more than they teach. */
export function depthLimit({ ends }: Warmup, maxDepth: number): number {
  return ends.length > 3 ? Math.min(maxDepth, EARLY_DEPTH) : maxDepth;
}

/** Learns from one iteration. Returns true if the metric is so new that the step size should be searched for afresh. */
export function adapt(
  state: Warmup,
  settings: WarmupSettings,
  iteration: number,
  { position, gradient }: { position: Float64Array; gradient: Float64Array },
  { acceptance, divergent, steps }: { acceptance: number; divergent: boolean; steps: number },
): boolean {
  const { ends, windows, averaging } = state;
  const done = iteration + 1;
  if (
    divergent &&
    settings.targetAcceptance === undefined &&
    done > state.length * WATCHFUL_FROM &&
    averaging.count > 10
  ) {
    state.targetAcceptance = Math.min(1 - (1 - state.targetAcceptance) * CAUTION, HIGHEST_TARGET);
  }
  state.stepSize = average(averaging, state.targetAcceptance - acceptance);
  if (done === state.length) state.stepSize = Math.exp(averaging.average);
  if (ends.length === 0) return false;

  const window = windows[windows.length - 1];
  record(window.draws, position);
  record(window.gradients, gradient);
  state.steps += steps;
  if (done < ends[0]) return false;

  ends.shift();
  state.inverseMass = estimateInverseMass(windows, state.inverseMass, settings.metric, {
    cost: settings.cost,
    steps: state.steps,
  });
  state.windows =
    ends.length > 0 ? [window, openWindow(settings.metric, position.length, ends[0] - done)] : [];
  state.steps = 0;
  state.stepSize = Math.exp(averaging.average);
  if (done < STEADY_FROM) return true;
  state.averaging = startAveraging(state.stepSize, STEADY);
  return false;
}
