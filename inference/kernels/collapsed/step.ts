import { ModelError } from '../../../dsl/errors.js';
import { isContinuous } from '../../../dsl/model/model.js';
import { finiteValues } from '../../../dsl/model/dependence.js';
import { unknowns } from '../../conditional/block.js';
import { chainOf, integrateOut } from '../../markov/integrate.js';
import { type Move, readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { gibbs } from '../gibbs/step.js';
import { metropolis } from '../metropolis/step.js';
import { sweepOf } from './sweep.js';

export interface CollapsedOptions extends StepOptions {
  /** The Gaussian chain to integrate out. The step ends by drawing it. */
  readonly chain: string;
}

/** Updates variables an element at a time with a Gaussian chain integrated out, and then draws the chain. */
export function collapsed(...given: [...names: string[], options: CollapsedOptions]): Step {
  const { variables, options } = readArguments<CollapsedOptions>('collapsed', given, ['chain']);
  const { chain: name, repeat, reason } = options;
  if (typeof name !== 'string' || variables.includes(name)) {
    throw new ModelError(
      `collapsed needs the name of the chain to integrate out, apart from those that it updates, as in collapsed('variance', { chain: 'level' }).`,
    );
  }
  return {
    kernel: 'collapsed',
    variables: [...variables, name],
    reason,
    prepare(model, starts) {
      const chain = chainOf(model, name);
      const updates = variables.flatMap((each): Move[] => {
        const [variable] = unknowns(model, [each]);
        const spec = sweepOf(model, variable, chain);
        if (spec) return [{ kernel: 'collapsed', variables: [each], spec, repeat }];
        // Each proposal for a variable that acts on more of the chain costs a whole pass of the filter.
        const step = !isContinuous(variable) && finiteValues(variable) ? gibbs : metropolis;
        return step(each, { repeat }).prepare(integrateOut(model, name), starts);
      });
      return [...updates, ...gibbs(name).prepare(model, starts)];
    },
  };
}
