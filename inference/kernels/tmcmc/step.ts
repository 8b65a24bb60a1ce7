import { type Move, readArguments, type Step } from '../../plan/step.js';
import { blockWalk, continuousBlock } from '../metropolis/block-walk.js';
import { checkWalkOptions, type WalkOptions } from '../metropolis/options.js';

export interface TmcmcOptions extends WalkOptions {
  /** Adds one number to every element. That moves them along a line only, so they need another step too. */
  readonly shift?: boolean;
}

/** Additive TMCMC: one random number moves a whole block, each element up or down by its own scale. */
export function tmcmc(...given: [...string[], TmcmcOptions] | string[]): Step {
  const switches = ['shift', 'separately', 'covariance'] as const;
  const { variables, options } = readArguments<TmcmcOptions>('tmcmc', given, [...switches, 'scale']);
  checkWalkOptions('tmcmc', options, switches, [
    ['scale', 'covariance'],
    ['shift', 'covariance'],
  ]);
  const { shift, repeat, reason } = options;
  return {
    kernel: 'tmcmc',
    variables,
    reason,
    auxiliary: shift,
    prepare(model): Move[] {
      const spec = blockWalk('tmcmc', continuousBlock('tmcmc', model, variables), options, 0);
      if (shift) return [{ kernel: 'tmcmc-shift', variables, spec: { ...spec, learns: 'nothing' }, repeat }];
      return [{ kernel: 'tmcmc', variables, spec, repeat }];
    },
  };
}
