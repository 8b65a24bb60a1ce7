import type { Model } from '../../../dsl/model/model.js';
import { blockOf } from '../../conditional/block.js';
import type { Step } from '../../plan/step.js';
import { groupSize, USUAL_COVARIANCE } from '../metropolis/block-walk.js';
import { tmcmc } from './step.js';

/** Tuned TMCMC needs about 5 steps per coordinate for an independent draw of a normal target. */
const STEPS_PER_COORDINATE = 8;
const MOST_STEPS = STEPS_PER_COORDINATE * USUAL_COVARIANCE;

/** TMCMC alone, for continuous variables. */
export function tmcmcPlan(model: Model, names: readonly string[]): Step[] {
  if (names.length === 0) return [];
  const total = groupSize(blockOf(model, names), false);
  if (total <= USUAL_COVARIANCE) {
    const repeat = STEPS_PER_COORDINATE * total;
    const what = total === 1 ? 'one coordinate' : `all ${total} coordinates, with a learnt covariance`;
    return [tmcmc(...names, { covariance: true, repeat, reason: `${repeat} steps of ${what}` })];
  }
  return names.map((name) => {
    const block = blockOf(model, [name]);
    const size = groupSize(block, true);
    const groups = groupSize(block, false) / size;
    const repeat = Math.min(STEPS_PER_COORDINATE * size, MOST_STEPS);
    const what = groups > 1 ? `${groups} independent groups of ${size}` : `a block of ${size}`;
    return tmcmc(name, {
      separately: true,
      covariance: size <= USUAL_COVARIANCE,
      repeat,
      reason: `${repeat} steps of ${what}`,
    });
  });
}
