import type { Model } from '../../dsl/model/model.js';
import type { Plan } from './step.js';

export function defaultPlan(model: Model): Plan {
  throw new Error(`No kernel yet for ${model.variables.length} variables.`);
}
