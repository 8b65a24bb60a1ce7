// Fits a plan to a model for which it was not written.
import type { Model } from '../../dsl/model/model.js';
import { ofKind } from '../../dsl/model/variable.js';
import { planFor } from './default.js';
import type { Plan } from './step.js';

/** The steps, and then the default ones for the unknowns that they leave out. */
export function completePlan(model: Model, steps: Plan): Plan {
  const moved = steps.flatMap(({ auxiliary, variables }) => (auxiliary ? [] : variables));
  const rest = ofKind(model.variables, 'sampled').filter(({ name }) => !moved.includes(name));
  return [...steps, ...planFor(model, rest, 'auto')];
}
