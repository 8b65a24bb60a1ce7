// The plans of a comparison, and the quantities on which they are compared.
import { checkNames } from '../../dsl/distributions/parameters.js';
import { InputError } from '../../dsl/errors.js';
import { createModel, type Model, named } from '../../dsl/model/model.js';
import { ofKind, type Variable } from '../../dsl/model/variable.js';
import { readAnnealing } from '../chains/anneal.js';
import { defaultPlan, type Sampler } from '../plan/default.js';
import { imposedBy } from '../plan/imposed.js';
import { checkPlan, type Plan } from '../plan/step.js';
import type { SampleOptions } from '../sample.js';

/** Of each chain. */
export interface RunLength {
  readonly warmup: number;
  readonly draws: number;
  readonly thin: number;
}

export interface Contender extends Pick<SampleOptions, 'init' | 'anneal'> {
  readonly name: string;
  /** A plan, or a sampler that `defaultPlan` knows. Default: `auto`. */
  readonly plan?: Plan | Sampler;
  /** Steps that come before those of `plan`, such as a `cut`. A sampler leaves their variables to them. */
  readonly alongside?: Plan;
  /** In place of the comparison's: another declaration of the same posterior. */
  readonly model?: Model;
  /** The thinning that the budget chooses is a multiple of this. Default: 1. */
  readonly thin?: number;
  /** In place of a pilot and the budget, as to repeat an earlier comparison. */
  readonly length?: RunLength;
}

/** A contender with its model and its checked plan. */
export interface Entrant extends Omit<Contender, 'alongside'> {
  readonly model: Model;
  readonly plan: Plan;
}

const FIELDS = ['name', 'plan', 'alongside', 'model', 'init', 'anneal', 'thin', 'length'];

export function checkWhole(what: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new InputError(`${what} is ${value}, but must be a whole number of ${least} or more.`);
}

export function checkContenders(contenders: readonly Contender[]): void {
  if (!Array.isArray(contenders) || contenders.length === 0) {
    throw new InputError(
      "A comparison needs a list of contenders, such as [{ name: 'NUTS', plan: 'nuts' }].",
    );
  }
  contenders.forEach((contender: Contender, index) => {
    checkNames('A contender', contender, FIELDS, ['name']);
    const { name, thin = 1, length } = contender;
    if (contenders.findIndex((each) => each.name === name) < index)
      throw new InputError(`Two contenders are called '${name}'. Give each once, under a name of its own.`);
    checkWhole(`The thin of '${name}'`, thin, 1);
    if (!length) return;
    checkWhole(`The warmup of '${name}'`, length.warmup, 0);
    checkWhole(`The number of draws of '${name}'`, length.draws, 1);
    checkWhole(`The thin of '${name}'`, length.thin, 1);
  });
}

/** Throws an `InputError` if the plan does not fit the model. */
export function enter(contender: Contender, common: Model): Entrant {
  const { model = common, plan: given = 'auto', alongside = [], ...rest } = contender;
  const taken = alongside.flatMap(({ variables }) => variables);
  const left = createModel(
    model.variables.filter(({ name }) => !taken.includes(name)),
    model.axes,
  );
  const own = typeof given === 'string' ? defaultPlan(left, given) : given;
  const plan = Array.isArray(own) ? [...alongside, ...own] : own;
  checkPlan(model, plan);
  if (rest.anneal) readAnnealing(model, rest.anneal, plan);
  return { ...rest, model, plan };
}

const shapeOf = ({ axes }: Variable): string =>
  JSON.stringify(axes.map(({ size, labels }) => labels ?? size));

/** The variables that every entrant has, with the same elements. What a cut imposes was sampled elsewhere. */
export function sharedVariables(entrants: readonly Entrant[], record?: readonly string[]): Variable[] {
  const lists = entrants.map(({ model }) => ofKind(model.variables, 'sampled', 'derived'));
  const imposed = entrants.flatMap(({ plan }) => imposedBy(plan));
  const shared = lists[0].filter(
    (variable) =>
      !imposed.includes(variable.name) &&
      lists.every((list) =>
        list.some((each) => each.name === variable.name && shapeOf(each) === shapeOf(variable)),
      ),
  );
  const chosen = record?.map((name) =>
    named('variable that all plans sample or derive, called', shared, name),
  );
  if ((chosen ?? shared).length > 0) return chosen ?? shared;
  throw new InputError(
    'The plans have no quantity to be compared on. Record one that all their models hold, under one name and on the same axes.',
  );
}
