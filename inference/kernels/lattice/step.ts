import { ModelError } from '../../../dsl/errors.js';
import { isContinuous } from '../../../dsl/model/model.js';
import { blockOf, unknowns } from '../../conditional/block.js';
import { colour } from '../../conditional/elementwise.js';
import { readArguments, type Step, type StepOptions } from '../../plan/step.js';
import type { LatticeSpec } from './kernel.js';

export interface LatticeOptions extends StepOptions {
  /** Where the lattice lies, in the variable's free coordinates. An element outside it stays put. */
  readonly range: readonly [low: number, high: number];
  /** Lattice points per element. Each costs an evaluation of the terms that hold one element. Default: 64. */
  readonly points?: number;
  /** The most elements in one proposal. Default: 64. */
  readonly length?: number;
  /** It acts once in this many iterations. Default: 1. */
  readonly every?: number;
}

/** Redraws stretches of a path on a lattice through its current values, and so crosses between its modes. */
export function lattice(name: string, given: LatticeOptions): Step {
  const { variables, options } = readArguments<LatticeOptions>(
    'lattice',
    [name, given],
    ['range', 'points', 'length', 'every'],
  );
  const { range, points = 64, length = 64, every = 1, repeat, reason } = options;
  if (!(range?.length === 2 && range.every(Number.isFinite) && range[0] < range[1])) {
    throw new ModelError(
      `lattice needs the range of '${name}', as in lattice('${name}', { range: [-10, 30] }).`,
    );
  }
  for (const [key, value, least] of [
    ['points', points, 2],
    ['length', length, 1],
    ['every', every, 1],
  ] as const) {
    if (Number.isInteger(value) && value >= least) continue;
    throw new ModelError(`lattice: '${key}' is ${value}, but must be a whole number of ${least} or more.`);
  }
  return {
    kernel: 'lattice',
    variables,
    reason,
    auxiliary: true,
    prepare(model) {
      if (!isContinuous(unknowns(model, variables)[0])) {
        throw new ModelError(`lattice cannot move '${name}', which is discrete. Use gibbs('${name}').`);
      }
      const block = blockOf(model, variables);
      const alone = block.terms.filter((term) => colour({ ...block, terms: [term] }).colours === 1);
      const spec: LatticeSpec = {
        alone: colour({ ...block, terms: alone }),
        coupled: { ...block, terms: block.terms.filter((term) => !alone.includes(term)) },
        range,
        points,
        length,
        every,
      };
      return [{ kernel: 'lattice', variables, spec, repeat }];
    },
  };
}
