// Inner chains: each has its own draw of the other unknowns and moves one case's free numbers. All step together.
import type { Random } from '../../dsl/random/random.js';
import { type Cloud, fitCloud } from './cloud.js';
import type { Evaluator, Points } from './evaluate.js';

export const BUMPS = 16;
const TARGET_ACCEPTANCE = 0.35;
/** The pilot runs in rounds, until one leaves the chains' spread about as it was. */
const [ROUND, FEWEST_ROUNDS, MOST_ROUNDS, SETTLED] = [6, 3, 30, 0.15];

export interface InnerChains {
  readonly points: Points;
  /** The proposal that was last fitted to the chains. */
  cloud(): Cloud;
  /** Gives each chain another draw, and keeps its point. */
  choose(index: number, draws: ArrayLike<number>): void;
  /** Brings chains from scattered starts to the posterior. */
  settle(): void;
  /** Steps that tune the proposals, except for the last few, in which the chains forget having shaped them. */
  burnIn(steps: number): void;
  step(): void;
  /** Whether some chain has no positive density, or the last steps hardly moved any. */
  stuck(): boolean;
}

const LEAST_ACCEPTANCE = 0.02;

/** `wide` proposes values anywhere in the range of the cases, which finds modes that the chains have missed. */
export function innerChains(evaluator: Evaluator, points: Points, wide: Cloud, random: Random): InnerChains {
  const { points: proposed, logDensities } = evaluator;
  const count = logDensities.length;
  const [current, corrections] = [new Float64Array(count), new Float64Array(count)];
  let cloud = fitCloud(points, BUMPS);
  let [scale, steps, acceptance] = [1, 0, 0];

  const reset = (): void => proposed.forEach((row, a) => row.set(points[a]));

  /** A Metropolis-Hastings update of every chain. Gives the share that moved. */
  function update(propose: (k: number) => number): number {
    reset();
    for (let k = 0; k < count; k++) corrections[k] = propose(k);
    evaluator.run();
    let moved = 0;
    for (let k = 0; k < count; k++) {
      const gain = logDensities[k] - current[k] + corrections[k];
      if (!(gain > -random.exponential() && logDensities[k] < Infinity)) continue;
      for (let a = 0; a < points.length; a++) points[a][k] = proposed[a][k];
      current[k] = logDensities[k];
      moved++;
    }
    return moved / count;
  }
  const jump = (from: Cloud): number =>
    update((k) => from.logDensity(points, k) - from.draw(random, proposed, k));

  function step(tune = false): void {
    if (steps++ % 3 === 0) jump(wide);
    const jumped = jump(cloud);
    const walked = update((k) => (cloud.nudge(random, proposed, k, scale), 0));
    acceptance += (Math.max(jumped, walked) - acceptance) / 4;
    if (!tune) return;
    scale *= Math.exp(walked - TARGET_ACCEPTANCE);
    cloud = fitCloud(points, BUMPS);
  }

  return {
    points,
    cloud: () => cloud,
    choose(index, draws) {
      evaluator.choose(index, draws);
      reset();
      evaluator.run();
      for (let k = 0; k < count; k++) current[k] = logDensities[k] < Infinity ? logDensities[k] : -Infinity;
    },
    settle() {
      for (let round = 1; round <= MOST_ROUNDS; round++) {
        const before = cloud.logSpread;
        for (let i = 0; i < ROUND; i++) step(true);
        if (round >= FEWEST_ROUNDS && Math.abs(cloud.logSpread - before) < SETTLED) return;
      }
    },
    burnIn(length) {
      for (let i = 0; i < length; i++) step(i < 0.6 * length);
    },
    step: () => step(),
    stuck: () => acceptance < LEAST_ACCEPTANCE || current.includes(-Infinity),
  };
}
