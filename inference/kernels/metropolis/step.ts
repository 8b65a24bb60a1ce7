import { ModelError } from '../../../dsl/errors.js';
import { unknowns } from '../../conditional/block.js';
import { type Move, readArguments, type Step } from '../../plan/step.js';
import { blockWalk, continuousBlock, USUAL_COVARIANCE } from './block-walk.js';
import { elementWalk } from './element-walk.js';
import { hastings, type Proposal } from './hastings.js';
import { checkWalkOptions, type WalkOptions } from './options.js';

export interface MetropolisOptions extends WalkOptions {
  /** Moves all the variables in one proposal, instead of an element at a time. Default: false. */
  readonly block?: boolean;
  /** Replaces the random walk of one variable, as in `(v) => Normal(v.level, 0.3)`. */
  readonly proposal?: Proposal;
}

function checkOptions(variables: readonly string[], options: MetropolisOptions): void {
  const clashes = [
    ['scale', 'covariance'],
    ['proposal', 'scale'],
    ['proposal', 'covariance'],
  ] as const;
  checkWalkOptions('metropolis', options, ['block', 'separately', 'covariance'], clashes);
  const forBlocks = (['separately', 'covariance'] as const).find((name) => options[name] !== undefined);
  if (forBlocks && !options.block)
    throw new ModelError(
      `metropolis: '${forBlocks}' is an option of blocks. Add block: true, or leave it out.`,
    );
  if (options.proposal === undefined) return;
  if (typeof options.proposal !== 'function')
    throw new ModelError(
      `metropolis: 'proposal' must be a function, such as (v) => Normal(v.${variables[0]}, 0.1).`,
    );
  if (variables.length > 1) {
    throw new ModelError(
      `metropolis: a proposal is for one variable, but there are ${variables.length}: ${variables.join(', ')}. Give each its own step.`,
    );
  }
}

/** Random-walk Metropolis, an element at a time or in a block, or Metropolis-Hastings with a given proposal. */
export function metropolis(...given: [...string[], MetropolisOptions] | string[]): Step {
  const own = ['block', 'separately', 'covariance', 'scale', 'proposal'] as const;
  const { variables, options } = readArguments<MetropolisOptions>('metropolis', given, own);
  checkOptions(variables, options);
  const { block, separately, scale, proposal, repeat, reason } = options;
  return {
    kernel: 'metropolis',
    variables,
    reason,
    prepare(model, starts): Move[] {
      if (proposal) {
        const units = !block ? 'elements' : separately ? 'groups' : 'whole';
        const spec = hastings(model, unknowns(model, variables)[0], proposal, units, starts);
        return [{ kernel: 'metropolis-hastings', variables, spec, repeat }];
      }
      if (block) {
        const label = 'metropolis with block: true';
        const spec = blockWalk(label, continuousBlock(label, model, variables), options, USUAL_COVARIANCE);
        return [{ kernel: 'metropolis-block', variables, spec, repeat }];
      }
      return variables.map((name) => {
        const spec = elementWalk(model, unknowns(model, [name])[0], scale);
        return { kernel: 'metropolis', variables: [name], spec, repeat };
      });
    },
  };
}
