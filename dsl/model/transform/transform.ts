// Functions from a model to a variant of it. The model itself is never changed.
import { ModelError } from '../../errors.js';
import { inputsOf } from '../../graph/traverse.js';
import type { Model } from '../model.js';
import { ofKind, partsOf } from '../variable.js';
import type { Changes } from './changes.js';
import { checkRanges } from './ranges.js';
import { rebuild } from './rebuild.js';

function checkUsed({ variables }: Model, steps: readonly Changes[]): void {
  const used = inputsOf(variables.flatMap(partsOf).map(({ node }) => node));
  const idle = ofKind(variables, 'sampled').find(
    ({ name }) =>
      steps.some(({ add = {} }) => Object.hasOwn(add, name)) && !used.some((each) => each.name === name),
  );
  if (!idle) return;
  throw new ModelError(
    `'${idle.name}' is added, but nothing uses it. Use it in a replacement, or leave it out.`,
  );
}

/** The model after each set of changes in turn. */
export function transform(model: Model, ...steps: readonly Changes[]): Model {
  const result = steps.reduce(rebuild, model);
  if (steps.some(({ add }) => add)) checkUsed(result, steps);
  if (steps.some(({ fix, prior, replace, likelihood }) => fix ?? prior ?? replace ?? likelihood))
    checkRanges(result, model);
  return result;
}

type Single<Kind extends keyof Changes> = (model: Model, byName: NonNullable<Changes[Kind]>) => Model;

/** Adds unknowns for later transforms to use. */
export const addUnknowns: Single<'add'> = (model, add) => rebuild(model, { add });

/** Makes unknowns data. Their priors go, so the values say nothing about what those priors held. */
export const fix: Single<'fix'> = (model, values) => transform(model, { fix: values });

/** Makes unknowns observed. Their priors stay, so the values inform what those priors hold. */
export const condition: Single<'condition'> = (model, values) => transform(model, { condition: values });

export const replacePrior: Single<'prior'> = (model, prior) => transform(model, { prior });

/** Gives a defined or derived value, a factor or an unknown a new expression, wherever it is used. */
export const replaceValue: Single<'replace'> = (model, replace) => transform(model, { replace });

export const replaceLikelihood: Single<'likelihood'> = (model, likelihood) =>
  transform(model, { likelihood });
