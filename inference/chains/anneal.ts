// Brings chains to their starts through posteriors in which some of the data count for more and more.
import { checkNames } from '../../dsl/distributions/parameters.js';
import { InputError } from '../../dsl/errors.js';
import type { Environment } from '../../dsl/model/draw.js';
import { createModel, type Model, named } from '../../dsl/model/model.js';
import { termsOf } from '../../dsl/model/terms.js';
import { ofKind, type Variable } from '../../dsl/model/variable.js';
import { createRandom } from '../../dsl/random/random.js';
import type { Execution } from '../pieces/run-task.js';
import { checkSteps, type Plan } from '../plan/step.js';
import { execute } from './execute.js';

export interface Annealing {
  /** The observed variables and factors whose density is raised to a power. */
  readonly terms: readonly string[];
  /** The first power. Each stage multiplies it by the same factor, up to 1. Default: 0.003. */
  readonly from?: number;
  /** Default: 16. */
  readonly stages?: number;
  /** Per stage. Default: 25. */
  readonly iterations?: number;
  /** Default: the run's. The stages need no accuracy, so a cheaper one may do. What it leaves out stays at its start. */
  readonly plan?: Plan;
}

/** The settings with their defaults, after checking them. */
export function readAnnealing(model: Model, given: Annealing, usual: Plan): Required<Annealing> {
  checkNames('anneal', given, ['terms', 'from', 'stages', 'iterations', 'plan'], ['terms']);
  const { terms, from = 0.003, stages = 16, iterations = 25, plan = usual } = given;
  if (
    !Array.isArray(terms) ||
    !(from > 0 && from <= 1) ||
    ![stages, iterations].every((n) => Number.isInteger(n) && n >= 1)
  ) {
    throw new InputError(
      "anneal needs a list of 'terms', a power 'from' above 0 and at most 1, and whole numbers of 1 or more as 'stages' and 'iterations'.",
    );
  }
  for (const name of terms)
    named('observed variable or factor', ofKind(model.variables, 'observed', 'factor'), name);
  checkSteps(model, plan);
  return { terms, from, stages, iterations, plan };
}

function tempered({ variables, axes }: Model, terms: readonly string[], power: number): Model {
  const weaken = (variable: Variable): Variable => {
    const value = termsOf([variable])[0].logDensity.mul(power);
    return { kind: 'factor', name: variable.name, axes: value.axes, value };
  };
  return createModel(
    variables.map((each) => (terms.includes(each.name) ? weaken(each) : each)),
    axes,
  );
}

/** The chains' values after the last stage. Each stage is a short warm-up of its own. */
export async function anneal(
  model: Model,
  { starts, seed }: { starts: readonly Environment[]; seed: number },
  { terms, from, stages, iterations, plan }: Required<Annealing>,
  execution: Execution,
): Promise<readonly Environment[]> {
  const kept = Object.keys(starts[0]);
  for (let stage = 0; stage < stages; stage++) {
    const weakened = tempered(model, terms, from ** (1 - stage / stages));
    const moves = plan.flatMap((step) => step.prepare(weakened, starts));
    const length = { warmup: iterations - 1, draws: 1, thin: 1 };
    const job = {
      moves,
      starts,
      kept,
      computed: {},
      ...length,
      seed: createRandom(seed, 'anneal', stage).integer(2 ** 48),
    };
    const progress = (done: number, total: number): void =>
      execution.progress?.(stage * total + done, stages * total);
    starts = (await execute(job, { ...execution, progress }, 'annealing')).map(({ values }) => values);
  }
  return starts;
}
