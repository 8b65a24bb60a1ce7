// Plans that follow from a model's graph.
import { InputError, ModelError } from '../../dsl/errors.js';
import { finiteValues } from '../../dsl/model/dependence.js';
import { isContinuous, type Model } from '../../dsl/model/model.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';
import { findConditional } from '../kernels/gibbs/find.js';
import { gibbs } from '../kernels/gibbs/step.js';
import { metropolisPlan } from '../kernels/metropolis/plan.js';
import { metropolis } from '../kernels/metropolis/step.js';
import { nuts } from '../kernels/nuts/step.js';
import { tmcmcPlan } from '../kernels/tmcmc/plan.js';
import type { Plan, Step } from './step.js';

export type Sampler = 'auto' | 'nuts' | 'gibbs' | 'metropolis' | 'tmcmc';

/** Enumeration costs an evaluation per value, so beyond this many a random walk does better. */
const MOST_ENUMERATED = 64;

function discreteStep(variable: VariableOf<'sampled'>): Step {
  const { name, distribution } = variable;
  const count = finiteValues(variable)?.length ?? Infinity;
  if (count <= MOST_ENUMERATED || distribution.support.kind === 'finite') {
    return gibbs(name, { reason: `discrete: each of its ${count} values is weighed` });
  }
  if (distribution.support.kind === 'integer')
    return metropolis(name, { reason: 'whole numbers, too many to weigh each' });
  throw new ModelError(
    `No kernel can move '${name}', whose prior is ${distribution.name}. Observe it, sum it out, or write its conditional for gibbs.`,
  );
}

function conjugateStep(model: Model, name: string): Step | undefined {
  const rule = findConditional(model, [name]);
  return rule && gibbs(name, { reason: `conjugate: ${rule.description}` });
}

const CONTINUOUS: Record<Sampler, (model: Model, names: string[]) => Step[]> = {
  // Gibbs steps crawl when variables are correlated, which the graph cannot tell. One exact draw is always best.
  auto: (model, names) => [
    (names.length === 1 ? conjugateStep(model, names[0]) : undefined) ??
      nuts(...names, { reason: 'continuous: moved together along the gradient' }),
  ],
  nuts: (_, names) => [nuts(...names, { reason: 'asked for' })],
  gibbs(model, names) {
    const steps = names.map((name) => conjugateStep(model, name));
    const rest = names.filter((_, i) => !steps[i]);
    return [
      ...steps.filter((step) => step !== undefined),
      ...(rest.length > 0 ? [nuts(...rest, { reason: 'continuous, with no conjugacy rule' })] : []),
    ];
  },
  metropolis: metropolisPlan,
  tmcmc: tmcmcPlan,
};

/** A step for every unknown, each with its reason. `sampler` chooses the kernel of the continuous ones. */
export function defaultPlan(model: Model, sampler: Sampler = 'auto'): Plan {
  if (!Object.hasOwn(CONTINUOUS, sampler)) {
    throw new InputError(
      `There is no sampler '${sampler}'. Choose one of: ${Object.keys(CONTINUOUS).join(', ')}.`,
    );
  }
  return planFor(model, ofKind(model.variables, 'sampled'), sampler);
}

/** The default steps of some of the unknowns. */
export function planFor(model: Model, sampled: readonly VariableOf<'sampled'>[], sampler: Sampler): Plan {
  // Asked for by name, NUTS gets every unknown, and so refuses a discrete one.
  const chosen = sampled.filter((each) => sampler === 'nuts' || isContinuous(each));
  return [
    ...sampled.filter((each) => !chosen.includes(each)).map(discreteStep),
    ...(chosen.length > 0
      ? CONTINUOUS[sampler](
          model,
          chosen.map(({ name }) => name),
        )
      : []),
  ];
}
