// The leapfrog integrator. It carries velocities beside momenta, so that a step needs one product with the metric.
import type { Random } from '../../../dsl/random/random.js';
import type { Differentiable } from '../../conditional/differentiable.js';
import type { Metric } from './metric.js';

export interface Place {
  readonly position: Float64Array;
  readonly gradient: Float64Array;
  /** The inverse mass times the gradient. */
  readonly acceleration: Float64Array;
  logDensity: number;
}

export interface Motion {
  readonly momentum: Float64Array;
  /** The inverse mass times the momentum. */
  readonly velocity: Float64Array;
}

export interface Hamiltonian {
  readonly target: Pick<Differentiable, 'logDensity'>;
  metric: Metric;
}

export const createPlace = (size: number): Place => ({
  position: new Float64Array(size),
  gradient: new Float64Array(size),
  acceleration: new Float64Array(size),
  logDensity: NaN,
});

export const createMotion = (size: number): Motion => ({
  momentum: new Float64Array(size),
  velocity: new Float64Array(size),
});

export function copyPlace(from: Place, to: Place): void {
  const { position, gradient, acceleration } = from;
  for (let i = 0; i < position.length; i++) {
    to.position[i] = position[i];
    to.gradient[i] = gradient[i];
    to.acceleration[i] = acceleration[i];
  }
  to.logDensity = from.logDensity;
}

export function copyMotion({ momentum, velocity }: Motion, to: Motion): void {
  for (let i = 0; i < momentum.length; i++) {
    to.momentum[i] = momentum[i];
    to.velocity[i] = velocity[i];
  }
}

/** Draws a fresh motion, and returns the energy. */
export function launch({ metric }: Hamiltonian, place: Place, motion: Motion, random: Random): number {
  const { momentum, velocity } = motion;
  metric.drawMomentum(random, momentum);
  metric.multiply(momentum, velocity);
  let twiceKinetic = 0;
  for (let i = 0; i < momentum.length; i++) twiceKinetic += momentum[i] * velocity[i];
  return twiceKinetic / 2 - place.logDensity;
}

/** Moves `place` by one step, backwards if that is negative. Writes the new motion to `to`, and returns the energy. */
export function leapfrog(system: Hamiltonian, place: Place, from: Motion, to: Motion, step: number): number {
  const { position, gradient, acceleration } = place;
  const { momentum, velocity } = to;
  const { momentum: oldMomentum, velocity: oldVelocity } = from;
  const half = step / 2;
  for (let i = 0; i < position.length; i++) {
    const midway = oldVelocity[i] + half * acceleration[i];
    momentum[i] = oldMomentum[i] + half * gradient[i];
    velocity[i] = midway;
    position[i] += step * midway;
  }
  place.logDensity = system.target.logDensity(position, gradient);
  system.metric.multiply(gradient, acceleration);
  let twiceKinetic = 0;
  for (let i = 0; i < position.length; i++) {
    twiceKinetic += (momentum[i] += half * gradient[i]) * (velocity[i] += half * acceleration[i]);
  }
  return twiceKinetic / 2 - place.logDensity;
}
