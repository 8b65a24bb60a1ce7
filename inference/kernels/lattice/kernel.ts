// The terms that hold one element are tabulated on the lattice. The rest are approximated, stretch by stretch, by
// a Gaussian chain, whose exact draw is the proposal; Metropolis-Hastings corrects for the approximation. That is
// taken about a fixed reference path, so that the proposal does not depend on where the stretch is now.
import type { Random } from '../../../dsl/random/random.js';
import type { Block } from '../../conditional/block.js';
import { differentiable } from '../../conditional/differentiable.js';
import { type Colouring, elementwise } from '../../conditional/elementwise.js';
import type { Kernel, Runtime } from '../kernel.js';
import { pathSampler } from './paths.js';

export interface LatticeSpec {
  readonly alone: Colouring;
  readonly coupled: Block;
  readonly range: readonly [low: number, high: number];
  readonly points: number;
  readonly length: number;
  readonly every: number;
}

export interface LatticeState {
  readonly position: Float64Array;
  /** A running mean of the path in warm-up. */
  readonly reference: Float64Array;
  acceptance: number;
}

/** Elements this far apart are nudged together when the links are measured. */
const STRIDE = 4;
const FORGETTING = 0.05;

export function latticeKernel(spec: LatticeSpec, runtime: Runtime): Kernel<LatticeState> {
  const {
    range: [low, high],
    points,
    length,
    every,
  } = spec;
  const spacing = (high - low) / points;
  const [alone, coupled] = [elementwise(spec.alone, runtime), differentiable(spec.coupled, runtime)];
  const size = alone.dimension;
  const arrays = (count: number, each: number): Float64Array[] =>
    Array.from({ length: count }, () => new Float64Array(each));
  const [trial, changes, slope, nudged] = arrays(4, size);
  const [origins, links, anchors] = arrays(3, length);
  const tables = arrays(size, points);
  const [own, path] = [new Int32Array(size), new Int32Array(length)];
  const drawPath = pathSampler(points);

  /** Each element's own point, and its log weight at every point. */
  function tabulate(position: Float64Array): void {
    const inside = (i: number): boolean => position[i] >= low && position[i] < high;
    for (let i = 0; i < size; i++)
      own[i] = inside(i) ? Math.min(Math.floor((position[i] - low) / spacing), points - 1) : 0;
    for (let k = 0; k < points; k++) {
      for (let i = 0; i < size; i++) trial[i] = position[i] + (k - own[i]) * spacing;
      alone.compare(0, trial, changes);
      for (let i = 0; i < size; i++)
        tables[i][k] = changes[i] < Infinity && (inside(i) || k === 0) ? changes[i] : -Infinity;
    }
  }

  /** The slopes at the reference, the links, and each element's curvature when the whole stretch moves. */
  function approximate({ position, reference }: LatticeState, from: number, count: number): void {
    trial.set(position);
    trial.set(reference.subarray(from, from + count), from);
    coupled.logDensity(trial, slope);
    anchors.fill(0);
    for (let phase = 0; phase < Math.min(STRIDE, count); phase++) {
      for (let i = 0; i < count; i++)
        trial[from + i] = reference[from + i] + (i % STRIDE === phase ? spacing : 0);
      coupled.logDensity(trial, nudged);
      for (let i = 0; i < count; i++) {
        const curvature = (slope[from + i] - nudged[from + i]) / spacing;
        anchors[i] += curvature;
        if (i > 0 && (i - 1) % STRIDE === phase) links[i - 1] = Math.max(-curvature, 0);
      }
    }
  }

  /** Proposes a stretch, and returns the probability with which it was accepted, or NaN. */
  function update(state: LatticeState, from: number, count: number, random: Random): number {
    const { position, reference } = state;
    approximate(state, from, count);
    const single = (i: number, gap: number): number => gap * (slope[from + i] - 0.5 * anchors[i] * gap);
    const excess = (at: Float64Array): number => {
      let total = coupled.logDensity(at, nudged);
      for (let i = 0, last = 0; i < count; i++) {
        const gap = at[from + i] - reference[from + i];
        total -= single(i, gap) - (i > 0 ? 0.5 * links[i - 1] * (gap - last) ** 2 : 0);
        last = gap;
      }
      return total;
    };
    for (let i = 0; i < count; i++) {
      origins[i] = position[from + i] - own[from + i] * spacing - reference[from + i];
      for (let k = 0; k < points; k++) tables[from + i][k] += single(i, origins[i] + k * spacing);
    }
    if (
      !drawPath({ weights: tables.slice(from, from + count), origins, links, spacing }, count, random, path)
    )
      return NaN;
    for (let i = 0; i < count; i++)
      trial[from + i] = position[from + i] + (path[i] - own[from + i]) * spacing;
    const acceptance = Math.min(Math.exp(excess(trial) - excess(position)), 1);
    if (random.uniform() < acceptance) position.set(trial);
    return acceptance;
  }

  return {
    statistics: ['accept_stat', 'failures'],
    init() {
      const position = new Float64Array(size);
      alone.refresh(position);
      return { position, reference: position.slice(), acceptance: 1 };
    },
    step(state, { random, iteration, warmup }, report) {
      const { position, reference } = state;
      let failures = 0;
      if (iteration % every === 0) {
        if (!alone.refresh(position)) alone.settle(position);
        coupled.refresh(position);
        const weight = iteration < warmup ? Math.max(1 / (iteration / every + 1), FORGETTING) : 0;
        for (let i = 0; i < size; i++) reference[i] += weight * (position[i] - reference[i]);
        tabulate(position);
        state.acceptance = 0;
        for (let from = 0, to = 1 + random.integer(length); from < size; from = to, to += length) {
          const count = Math.min(to, size) - from;
          const acceptance = update(state, from, count, random);
          if (Number.isNaN(acceptance)) failures++;
          else state.acceptance += (acceptance * count) / size;
        }
        alone.commit(position);
      }
      report[0] = state.acceptance;
      report[1] = failures;
    },
    evaluations: () => alone.evaluations() + coupled.evaluations(),
    dispose: () => [alone, coupled].forEach((each) => each.dispose()),
  };
}
