// One transition of multinomial NUTS (Hoffman & Gelman 2014; Betancourt 2017, appendix A), without recursion.
import type { Random } from '../../../dsl/random/random.js';
import type { Pace } from '../../adaptation/warmup.js';
import {
  copyMotion,
  copyPlace,
  createMotion,
  createPlace,
  type Hamiltonian,
  launch,
  leapfrog,
  type Motion,
  type Place,
} from './integrator.js';
import { type Span, turns } from './termination.js';

export interface Transition {
  /** The mean over the new points of the probability that Metropolis would accept them. */
  acceptance: number;
  depth: number;
  steps: number;
  divergent: boolean;
  /** The depth limit ended it, and not a U-turn. */
  saturated: boolean;
  energy: number;
}

/** Moves `current` to the next draw. The next call overwrites the result. */
export type Trajectory = (current: Place, pace: Pace, random: Random) => Transition;

/** An energy error above this is a divergence. */
const DIVERGENCE = 1000;
/** Keeps sums of weights finite. Only a chain far from its posterior gains that much. */
const MOST_LOG_WEIGHT = 600;

const trailingZeros = (bits: number): number => 31 - Math.clz32(bits & -bits);

export function createTrajectory(system: Hamiltonian, size: number): Trajectory {
  const ends = [0, 1].map(() => ({ place: createPlace(size), motion: createMotion(size) }));
  const spanOf = (motion: Motion): Span => ({ first: motion, last: motion, sum: motion.momentum });
  const [whole, growing] = ends.map(({ motion }) => spanOf(motion));
  const [total, candidate] = [new Float64Array(size), createPlace(size)];
  // For each height: the finished subtree that waits for its sibling, and room for its sum and for two points.
  const levels: { waiting: Span; sum: Float64Array; motions: Motion[] }[] = [];
  const result = { acceptance: NaN, depth: 0, steps: 0, divergent: false, saturated: false, energy: NaN };
  const subtree = { startEnergy: NaN, weight: NaN, energy: NaN };
  // A U-turn anywhere ends the trajectory, but not before `minDepth`. That rule is the same from each of its points.
  let turned = false;

  /** Adds 2^depth points at one end as the span `growing`, and draws `candidate` from them. False if they are void. */
  function grow(side: number, depth: number, step: number, minDepth: number, random: Random): boolean {
    if (levels.length === depth) {
      const motions = [createMotion(size), createMotion(size)];
      levels.push({ waiting: spanOf(motions[0]), sum: new Float64Array(size), motions });
    }
    const { place } = ends[side];
    let previous = ends[side].motion;
    let weight = 0;
    let threshold = 0;
    for (let leaf = 0; leaf < 1 << depth; leaf++) {
      // An even point begins subtrees and an odd one finishes them, up to a height that tells how long it is needed.
      const finished = trailingZeros(leaf + 1);
      const motion = levels[leaf & 1 ? finished : trailingZeros(leaf | (1 << depth))].motions[leaf & 1];
      const energy = leapfrog(system, place, previous, motion, step);
      const gain = subtree.startEnergy - energy;
      previous = motion;
      result.steps++;
      if (!(gain > -DIVERGENCE && gain < Infinity)) {
        result.divergent = true;
        return false;
      }
      const own = Math.exp(Math.min(gain, MOST_LOG_WEIGHT));
      result.acceptance += Math.min(own, 1);
      weight += own;
      // A candidate survives with probability (weight then) / (weight now), so one uniform settles how long.
      if (weight > threshold) {
        copyPlace(place, candidate);
        subtree.energy = energy;
        threshold = weight / random.uniform();
      }

      growing.first = growing.last = motion;
      growing.sum = motion.momentum;
      const { waiting, sum } = levels[finished];
      for (let height = 0; height < finished; height++) {
        if (turns(levels[height].waiting, growing, sum)) {
          if (depth >= minDepth) return false;
          turned = true;
        }
        growing.first = levels[height].waiting.first;
        growing.sum = sum;
      }
      waiting.first = growing.first;
      waiting.last = motion;
      waiting.sum = growing.sum;
    }
    subtree.weight = weight;
    return true;
  }

  return (current, { stepSize, minDepth, maxDepth }, random) => {
    result.energy = subtree.startEnergy = launch(system, current, ends[0].motion, random);
    result.acceptance = result.depth = result.steps = 0;
    result.divergent = turned = false;
    copyMotion(ends[0].motion, ends[1].motion);
    copyPlace(current, ends[0].place);
    copyPlace(current, ends[1].place);
    total.set(ends[0].motion.momentum);
    whole.sum = total;
    let weight = 1;
    let open = true;
    while (open && result.depth < maxDepth) {
      const side = random.integer(2);
      open = grow(side, result.depth, side ? stepSize : -stepSize, minDepth, random);
      if (!open) break;
      result.depth++;
      // Biased towards the new half, which is further from the start.
      if (subtree.weight >= weight || random.uniform() * weight < subtree.weight) {
        copyPlace(candidate, current);
        result.energy = subtree.energy;
      }
      weight += subtree.weight;
      whole.first = ends[1 - side].motion;
      whole.last = ends[side].motion;
      if (turns(whole, growing, total)) turned = true;
      open = !turned || result.depth < minDepth;
      if (open) copyMotion(growing.last, ends[side].motion);
    }
    result.saturated = open;
    result.acceptance /= result.steps;
    return result;
  };
}
