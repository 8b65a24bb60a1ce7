import { ModelError } from '../../../dsl/errors.js';
import type { Environment } from '../../../dsl/model/draw.js';
import { isContinuous, type Model } from '../../../dsl/model/model.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { unknowns } from '../../conditional/block.js';
import { type Move, readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { checkConditional } from './check/check.js';
import type { FullConditional } from './conditional.js';
import { enumerationOf } from './enumerate.js';
import { type Conjugacy, findConditional } from './find.js';
import { type WrittenConditional, writtenConditional } from './written.js';

export interface GibbsOptions extends StepOptions {
  /** The distribution of the variable given all others, from the model's variables by name. */
  readonly conditional?: WrittenConditional;
}

function noConditional(variable: VariableOf<'sampled'>): ModelError {
  const { name } = variable;
  const [cause, kernel] = isContinuous(variable)
    ? ['no conjugacy rule fits it', `nuts('${name}') or metropolis('${name}')`]
    : ['its values are too many to list, or their bounds depend on other unknowns', `metropolis('${name}')`];
  return new ModelError(
    `gibbs cannot draw '${name}': ${cause}. Use ${kernel}, or write its conditional, as in gibbs('${name}', { conditional: (v) => … }).`,
  );
}

/** A family refuses constant parameters that are outside their domains. */
function built({ build }: Conjugacy, names: readonly string[]): FullConditional {
  try {
    return build();
  } catch (cause) {
    if (!(cause instanceof ModelError)) throw cause;
    throw new ModelError(
      `The conditional of '${names.join("', '")}' is improper, because the data say too little. Use a proper prior. (${cause.message})`,
      { cause },
    );
  }
}

/** Draws variables from their full conditionals: together if they are jointly normal, else one after the other. */
export function gibbs(...given: [...names: string[], options: GibbsOptions] | string[]): Step {
  const { variables, options } = readArguments<GibbsOptions>('gibbs', given, ['conditional']);
  const { conditional: write, repeat, reason } = options;
  if (write !== undefined && (typeof write !== 'function' || variables.length > 1)) {
    throw new ModelError(
      "gibbs: 'conditional' is a function for one variable, as in gibbs('a', { conditional: (v) => Normal(v.b, 1) }).",
    );
  }

  function movesOf(model: Model, starts: readonly Environment[], names: readonly string[]): Move[] {
    const [variable] = unknowns(model, names);
    const conjugacy = write ? undefined : findConditional(model, names);
    const spec = write ? writtenConditional(model, variable, write) : conjugacy && built(conjugacy, names);
    if (spec) {
      checkConditional(model, spec, starts, write ? 'user' : 'rule');
      return [{ kernel: 'gibbs', variables: names, spec, repeat }];
    }
    if (names.length > 1) return names.flatMap((name) => movesOf(model, starts, [name]));
    const enumeration = enumerationOf(model, variable);
    if (!enumeration) throw noConditional(variable);
    return [{ kernel: 'gibbs-enumeration', variables: names, spec: enumeration, repeat }];
  }
  return {
    kernel: 'gibbs',
    variables,
    reason,
    prepare: (model, starts) => movesOf(model, starts, variables),
  };
}
