import { ModelError } from '../../../dsl/errors.js';
import type { Model } from '../../../dsl/model/model.js';
import { unknowns } from '../../conditional/block.js';
import { readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { type Replacement, rowOf } from './kernel.js';
import { type Draws, tableOf } from './table.js';

export interface CutOptions extends Omit<StepOptions, 'repeat'> {
  readonly from: Draws;
  /** Iterations between replacements. Default: the run's `thin`, so that each kept draw has a row of its own. */
  readonly every?: number;
}

/** Replaces variables by a random row of earlier draws, so that nothing in this model feeds back into them. */
export function cut(...given: [...names: string[], options: CutOptions]): Step {
  const { variables, options } = readArguments<CutOptions & StepOptions>('cut', given, ['from', 'every']);
  const { from, every, repeat, reason } = options;
  if (typeof from !== 'object' || from === null) {
    throw new ModelError(
      `cut needs the draws to take its variables from, as in cut('${variables[0]}', { from: earlierSamples }).`,
    );
  }
  if (repeat !== undefined)
    throw new ModelError("cut has no use for 'repeat'. Give 'every', the iterations between replacements.");
  if (every !== undefined && !(Number.isSafeInteger(every) && every >= 1))
    throw new ModelError(`cut: 'every' is ${every}, but must be a whole number of 1 or more.`);

  const tables = new WeakMap<Model, Replacement>();
  function tableFor(model: Model): Replacement {
    if (!tables.has(model)) tables.set(model, { ...tableOf(from!, unknowns(model, variables)), every });
    return tables.get(model)!;
  }
  return {
    kernel: 'cut',
    variables,
    reason,
    impose(model, random) {
      const table = tableFor(model);
      const row = random.integer(table.rows);
      return Object.fromEntries(table.columns.map(({ name, values }) => [name, rowOf(table, values, row)]));
    },
    prepare: (model) => [{ kernel: 'cut', variables, spec: tableFor(model) }],
  };
}
