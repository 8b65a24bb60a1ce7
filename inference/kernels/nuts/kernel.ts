import { ModelError } from '../../../dsl/errors.js';
import { elementName, sizeOf } from '../../../dsl/graph/axis.js';
import { diagonalMass, type InverseMass } from '../../adaptation/inverse-mass.js';
import {
  adapt,
  restartStepSize,
  startWarmup,
  type Warmup,
  type WarmupSettings,
} from '../../adaptation/warmup.js';
import type { Block } from '../../conditional/block.js';
import { differentiable } from '../../conditional/differentiable.js';
import type { Kernel, Runtime } from '../kernel.js';
import { findStepSize } from './first-step.js';
import { createPlace, type Hamiltonian } from './integrator.js';
import { createMetric } from './metric.js';
import { createTrajectory } from './trajectory.js';

export interface NutsSpec extends WarmupSettings {
  readonly block: Block;
}

export interface NutsState {
  readonly position: Float64Array;
  readonly tuning: Warmup;
}

const STATISTICS = ['accept_stat', 'stepsize', 'treedepth', 'n_leapfrog', 'divergent', 'energy', 'saturated'];

function checkGradient({ members }: Block, gradient: Float64Array): void {
  const bad = gradient.findIndex((slope) => !Number.isFinite(slope));
  let offset = 0;
  for (const { name, free } of bad < 0 ? [] : members) {
    if (bad < offset + sizeOf(free.axes)) {
      throw new ModelError(
        `nuts cannot start: the gradient for ${elementName(name, free.axes, bad - offset)} is ${gradient[bad]}. Look for a square root, power or logarithm of 0, or an overflow. Give other starting values as 'init', or use metropolis('${name}'), which needs no gradient.`,
      );
    }
    offset += sizeOf(free.axes);
  }
}

export function nutsKernel(spec: NutsSpec, runtime: Runtime): Kernel<NutsState> {
  const target = differentiable(spec.block, runtime);
  // Caches of what follows from the state: the density at its position, and its inverse mass as a metric.
  const current = createPlace(target.dimension);
  let loaded: InverseMass | undefined;
  const system: Hamiltonian = { target, metric: createMetric(diagonalMass(new Float64Array(0))) };
  const trajectory = createTrajectory(system, target.dimension);

  function evaluate(position: Float64Array): void {
    current.position.set(position);
    current.logDensity = target.logDensity(position, current.gradient);
  }

  function load(inverseMass: InverseMass): void {
    if (inverseMass !== loaded) system.metric = createMetric(inverseMass);
    loaded = inverseMass;
    system.metric.multiply(current.gradient, current.acceleration);
  }

  return {
    statistics: STATISTICS,
    init({ random, warmup }) {
      const position = new Float64Array(target.dimension);
      target.refresh(position);
      evaluate(position);
      checkGradient(spec.block, current.gradient);
      const tuning = startWarmup(spec, current.gradient, warmup);
      load(tuning.inverseMass);
      restartStepSize(tuning, findStepSize(system, current, 1, random));
      return { position, tuning };
    },
    step({ position, tuning }, moment, report) {
      const { random, iteration, warmup } = moment;
      const stale = target.refresh(position);
      if (stale) evaluate(position);
      if (stale || tuning.inverseMass !== loaded) load(tuning.inverseMass);
      const transition = trajectory(current, tuning, random);
      position.set(current.position);
      target.commit(position);
      report[0] = transition.acceptance;
      report[1] = tuning.stepSize;
      report[2] = transition.depth;
      report[3] = transition.steps;
      report[4] = Number(transition.divergent);
      report[5] = transition.energy;
      report[6] = Number(transition.saturated);
      if (iteration < warmup && adapt(tuning, spec, moment, current, transition)) {
        load(tuning.inverseMass);
        restartStepSize(tuning, findStepSize(system, current, tuning.stepSize, random));
      }
    },
    evaluations: target.evaluations,
    dispose: target.dispose,
  };
}
