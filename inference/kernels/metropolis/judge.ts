// The accept-or-reject step that all the walks share.
import type { Random } from '../../../dsl/random/random.js';
import type { Block } from '../../conditional/block.js';
import { type Colouring, elementwise } from '../../conditional/elementwise.js';
import { grouped } from '../../conditional/grouped.js';
import type { Runtime } from '../kernel.js';

/** What `decide` reports: the mean acceptance probability, and how many units met a numerical failure. */
export const STATISTICS = ['accept_stat', 'failures'];

/** Judges proposals for a block in units, each of which is accepted or rejected as a whole. */
export interface Judge {
  /** The unit of each coordinate. */
  readonly unitOf: Int32Array;
  /** For the caller to fill. A unit's proposal may depend on no other unit's position. */
  readonly proposal: Float64Array;
  /** For the caller to fill, if not 0: each unit's log Hastings ratio. With −∞ or NaN its proposal is not evaluated. */
  readonly corrections: Float64Array;
  /** Each unit's acceptance probability in the last decision. */
  readonly probabilities: Float64Array;
  /** Call before proposing. */
  refresh(position: Float64Array): void;
  /** Moves the position, and the chain's values, to the proposal in the units that are accepted. */
  decide(position: Float64Array, random: Random, report: Float64Array): void;
  evaluations(): number;
  dispose(): void;
}

/** An infinite density is a failure too: a chain could never leave it. */
function verdict(
  logRatio: number,
  unit: number,
  probabilities: Float64Array,
  random: Random,
  report: Float64Array,
): boolean {
  const failed = !(logRatio < Infinity);
  const probability = failed ? 0 : logRatio >= 0 ? 1 : Math.exp(logRatio);
  probabilities[unit] = probability;
  report[0] += probability / probabilities.length;
  if (failed) report[1]++;
  return probability === 1 || random.uniform() < probability;
}

/** Each coordinate is a unit. It costs an evaluation per colour. */
export function judgeElements(colouring: Colouring, runtime: Runtime): Judge {
  const target = elementwise(colouring, runtime);
  const { dimension, colours } = target;
  const [proposal, corrections, probabilities, trial, changes] = Array.from(
    { length: 5 },
    () => new Float64Array(dimension),
  );
  const accepted = new Uint8Array(dimension);
  return {
    unitOf: Int32Array.from(proposal.keys()),
    proposal,
    corrections,
    probabilities,
    refresh: target.refresh,
    decide(position, random, report) {
      report[0] = report[1] = 0;
      trial.set(position);
      let moved = false;
      for (let c = 0; c < colours.length; c++) {
        const own = colours[c];
        for (let k = 0; k < own.length; k++)
          if (corrections[own[k]] > -Infinity) trial[own[k]] = proposal[own[k]];
        target.compare(c, trial, changes);
        for (let k = 0; k < own.length; k++) {
          const i = own[k];
          accepted[i] = verdict(changes[i] + corrections[i], i, probabilities, random, report) ? 1 : 0;
          if (accepted[i]) position[i] = trial[i];
          else trial[i] = position[i];
          moved ||= accepted[i] === 1;
        }
        target.accept(c, accepted);
      }
      if (moved) target.commit(position);
    },
    evaluations: target.evaluations,
    dispose: target.dispose,
  };
}

/** Each independent group is a unit if `apart`; else the whole block is. It costs one evaluation. */
export function judgeGroups(block: Block, runtime: Runtime, apart: boolean): Judge {
  const target = grouped(block, runtime, apart);
  const { dimension, groups, groupOf } = target;
  const [corrections, probabilities, current] = Array.from({ length: 3 }, () => new Float64Array(groups));
  const [proposal, accepted] = [new Float64Array(dimension), new Uint8Array(groups)];
  return {
    unitOf: groupOf,
    proposal,
    corrections,
    probabilities,
    refresh(position) {
      if (target.refresh(position)) current.set(target.logDensities(position));
    },
    decide(position, random, report) {
      report[0] = report[1] = 0;
      for (let i = 0; i < dimension; i++)
        if (!(corrections[groupOf[i]] > -Infinity)) proposal[i] = position[i];
      const proposed = target.logDensities(proposal);
      let moved = false;
      for (let g = 0; g < groups; g++) {
        accepted[g] = verdict(proposed[g] - current[g] + corrections[g], g, probabilities, random, report)
          ? 1
          : 0;
        if (accepted[g]) current[g] = proposed[g];
        moved ||= accepted[g] === 1;
      }
      if (!moved) return;
      for (let i = 0; i < dimension; i++) if (accepted[groupOf[i]]) position[i] = proposal[i];
      target.commit(position);
    },
    evaluations: target.evaluations,
    dispose: target.dispose,
  };
}
