import type { Random } from '../../../dsl/random/random.js';
import {
  copyPlace,
  createMotion,
  createPlace,
  type Hamiltonian,
  launch,
  leapfrog,
  type Place,
} from './integrator.js';

const MOST_TRIES = 60;

/** Doubles or halves a step size to the largest at which one step is likely accepted (Hoffman & Gelman 2014, algorithm 4). */
export function findStepSize(system: Hamiltonian, from: Place, guess: number, random: Random): number {
  const size = from.position.length;
  const [place, start, end] = [createPlace(size), createMotion(size), createMotion(size)];
  const energy = launch(system, from, start, random);
  const suits = (step: number): boolean =>
    [step, -step].every((signed) => {
      copyPlace(from, place);
      return Math.abs(leapfrog(system, place, start, end, signed) - energy) < Math.LN2;
    });
  let step = guess;
  if (suits(step)) for (let tries = 0; tries < MOST_TRIES && suits(2 * step); tries++) step *= 2;
  else for (let tries = 0; tries < MOST_TRIES && !suits((step /= 2)); tries++);
  return step;
}
