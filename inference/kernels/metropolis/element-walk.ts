// A random walk for each element of one variable, with a scale of its own.
import { ModelError } from '../../../dsl/errors.js';
import { type Expr, expr } from '../../../dsl/expression.js';
import { finiteValues } from '../../../dsl/model/dependence.js';
import { reader } from '../../../dsl/model/draw.js';
import { isContinuous, type Model } from '../../../dsl/model/model.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { createScales, tuneScales, type WalkScales } from '../../adaptation/walk-scales.js';
import { blockOf } from '../../conditional/block.js';
import { colour, type Colouring } from '../../conditional/elementwise.js';
import type { Kernel, Runtime } from '../kernel.js';
import { judgeElements, STATISTICS } from './judge.js';

export interface ElementWalk {
  readonly colouring: Colouring;
  /** Fixed, if it is given. */
  readonly scale?: number;
  /** For a finite variable: the values to choose from. */
  readonly choices?: readonly number[];
  /** For a variable that moves in whole steps: the ends of each element's range. */
  readonly bounds?: Readonly<Record<'lower' | 'upper', Expr>>;
}

interface State {
  readonly position: Float64Array;
  readonly tuned: WalkScales;
}

/** The best acceptance rate in one dimension. */
export const SINGLE_RATE = 0.44;
const TUNING = { target: SINGLE_RATE, averaged: 0.5 };
/** Whole numbers from a longer range are taken to be ordered, so that near values are the better proposals. */
const MOST_CHOICES = 32;

export function elementWalk(model: Model, variable: VariableOf<'sampled'>, scale?: number): ElementWalk {
  const { name, axes, distribution } = variable;
  const { support } = distribution;
  if (support.kind === 'counts' || support.kind === 'hurdle') {
    throw new ModelError(
      `metropolis has no random walk for '${name}', whose prior is ${distribution.name}. Give it a 'proposal' with the same kind of values, or declare it from simpler parts.`,
    );
  }
  const walk = { colouring: colour(blockOf(model, [name])), scale };
  if (isContinuous(variable)) return walk;
  const choices = finiteValues(variable);
  if (support.kind !== 'integer' || (choices && choices.length <= MOST_CHOICES && scale === undefined))
    return { ...walk, choices };
  const { lower = -Infinity, upper = Infinity } = support;
  return { ...walk, bounds: { lower: expr(lower).broadcast(axes), upper: expr(upper).broadcast(axes) } };
}

export function elementKernel(
  { colouring, scale, choices, bounds }: ElementWalk,
  runtime: Runtime,
): Kernel<State> {
  const judge = judgeElements(colouring, runtime);
  const { proposal, corrections, probabilities } = judge;
  const range = bounds && reader(bounds, runtime.backend);
  return {
    statistics: STATISTICS,
    init: () => ({
      position: new Float64Array(proposal.length),
      tuned: createScales(proposal.length, scale ?? 1),
    }),
    step({ position, tuned }, moment, report) {
      const { random } = moment;
      const { scales } = tuned;
      judge.refresh(position);
      if (choices) {
        // The current value is among them: always leaving it could make the chain periodic.
        for (let i = 0; i < proposal.length; i++) proposal[i] = choices[random.integer(choices.length)];
      } else if (range) {
        range.run(runtime.values);
        const lower = range.output('lower');
        const upper = range.output('upper');
        for (let i = 0; i < proposal.length; i++) {
          const step = scales[i] * random.normal();
          proposal[i] = position[i] + Math.sign(step) * Math.ceil(Math.abs(step));
          corrections[i] = proposal[i] >= lower[i] && proposal[i] <= upper[i] ? 0 : -Infinity;
        }
      } else
        for (let i = 0; i < proposal.length; i++) proposal[i] = position[i] + scales[i] * random.normal();
      judge.decide(position, random, report);
      if (scale === undefined && !choices) tuneScales(tuned, probabilities, TUNING, moment);
    },
    evaluations: judge.evaluations,
    dispose: () => [judge, range].forEach((each) => each?.dispose()),
  };
}
