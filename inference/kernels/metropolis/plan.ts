import type { Model } from '../../../dsl/model/model.js';
import { blockOf } from '../../conditional/block.js';
import type { Step } from '../../plan/step.js';
import { groupSize, USUAL_COVARIANCE } from './block-walk.js';
import { metropolis } from './step.js';

/** A tuned block walk needs about 3 steps per coordinate for an independent draw of a normal target. */
const STEPS_PER_COORDINATE = 4;
const SWEEPS = 5;

/** Metropolis alone, for continuous variables. */
export function metropolisPlan(model: Model, names: readonly string[]): Step[] {
  if (names.length === 0) return [];
  const size = groupSize(blockOf(model, names), false);
  if (size === 1 || size > USUAL_COVARIANCE) {
    const why = size === 1 ? 'one coordinate' : `${size} coordinates are too many for one block`;
    return [
      metropolis(...names, { repeat: SWEEPS, reason: `${why}: ${SWEEPS} sweeps, an element at a time` }),
    ];
  }
  const repeat = STEPS_PER_COORDINATE * size;
  return [
    metropolis(...names, { reason: 'an element at a time, which finds each scale from any start' }),
    metropolis(...names, {
      block: true,
      repeat,
      reason: `${repeat} steps of all ${size} coordinates, with a learnt covariance`,
    }),
  ];
}
