import { ModelError } from '../../../dsl/errors.js';
import { isContinuous } from '../../../dsl/model/model.js';
import { finiteValues } from '../../../dsl/model/dependence.js';
import { unknowns } from '../../conditional/block.js';
import { chainOf, integrateOut } from '../../markov/integrate.js';
import { type Move, readArguments, type Step, type StepOptions } from '../../plan/step.js';
import type { FullConditional } from '../gibbs/conditional.js';
import { gibbs } from '../gibbs/step.js';
import { metropolis } from '../metropolis/step.js';
import { sweepOf } from './sweep.js';

export interface CollapsedOptions extends Omit<StepOptions, 'repeat'> {
  /** Updates per iteration: of every variable, or of those named. The chain is drawn once. Default: 1. */
  readonly repeat?: number | Readonly<Record<string, number>>;
  /** The Gaussian chain to integrate out. The step ends by drawing it. */
  readonly chain: string;
}

type Arguments = [...names: string[], options: CollapsedOptions];

function readCollapsed(given: Arguments): {
  variables: string[];
  name: string;
  repeats: number[];
  reason?: string;
} {
  const last = given.at(-1) as CollapsedOptions | string | undefined;
  const { repeat, ...others } = typeof last === 'object' ? last : ({} as Partial<CollapsedOptions>);
  const names = (typeof last === 'object' ? given.slice(0, -1) : given) as string[];
  const { variables, options } = readArguments<StepOptions & { chain?: string }>(
    'collapsed',
    [...names, others],
    ['chain'],
  );
  const { chain: name, reason } = options;
  if (typeof name !== 'string' || variables.includes(name)) {
    throw new ModelError(
      `collapsed needs the name of the chain to integrate out, apart from those that it updates, as in collapsed('variance', { chain: 'level' }).`,
    );
  }
  const stray = typeof repeat === 'object' && Object.keys(repeat).find((each) => !variables.includes(each));
  if (stray)
    throw new ModelError(
      `collapsed: 'repeat' names '${stray}', but the step updates only: ${variables.join(', ')}.`,
    );
  const repeats = variables.map((each) => {
    const own = { repeat: typeof repeat === 'object' ? repeat[each] : repeat };
    return readArguments<StepOptions>('collapsed', [each, own], []).options.repeat ?? 1;
  });
  return { variables, name, repeats, reason };
}

/** Updates variables an element at a time with a Gaussian chain integrated out, and then draws the chain. */
export function collapsed(...given: Arguments): Step {
  const { variables, name, repeats, reason } = readCollapsed(given);
  return {
    kernel: 'collapsed',
    variables: [...variables, name],
    reason,
    prepare(model, starts, alone) {
      const chain = chainOf(model, name);
      const updates = variables.flatMap((each, i): Move[] => {
        const repeat = repeats[i];
        const [variable] = unknowns(model, [each]);
        const spec = sweepOf(model, variable, chain);
        if (spec?.choices)
          return [{ kernel: 'collapsed', variables: [each], spec: { ...spec, passes: repeat } }];
        if (spec) return [{ kernel: 'collapsed', variables: [each], spec, repeat }];
        // Each proposal for a variable that acts on more of the chain costs a whole pass of the filter.
        const step = !isContinuous(variable) && finiteValues(variable) ? gibbs : metropolis;
        return step(each, { repeat }).prepare(integrateOut(model, name), starts);
      });
      const [draw] = gibbs(name).prepare(model, starts);
      const spec: FullConditional = { ...(draw.spec as FullConditional), onlyKept: alone };
      return [...updates, { ...draw, spec }];
    },
  };
}
