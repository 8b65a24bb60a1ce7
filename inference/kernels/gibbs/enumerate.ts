// The kernel that draws each element of a finite variable from the weights of all its values.
import { expr } from '../../../dsl/expression.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import { knownValues } from '../../../dsl/model/checks.js';
import { finiteValues } from '../../../dsl/model/dependence.js';
import type { Model } from '../../../dsl/model/model.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { blockOf } from '../../conditional/block.js';
import { colour, type Colouring, elementwise } from '../../conditional/elementwise.js';
import type { Kernel, Runtime } from '../kernel.js';

export interface Enumeration {
  readonly colouring: Colouring;
  readonly choices: Float64Array;
  /** Each element's own bounds. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Undefined unless the variable takes finitely many known values. */
export function enumerationOf(model: Model, variable: VariableOf<'sampled'>): Enumeration | undefined {
  const choices = finiteValues(variable);
  if (!choices) return undefined;
  const { support } = variable.distribution;
  const { lower = -Infinity, upper = Infinity } = support.kind === 'integer' ? support : {};
  return {
    colouring: colour(blockOf(model, [variable.name])),
    choices: Float64Array.from(choices),
    lower: knownValues(expr(lower).broadcast(variable.axes)),
    upper: knownValues(expr(upper).broadcast(variable.axes)),
  };
}

/**
 * The other values are offered in turn, and each is taken with its share of the weight seen so far. That is an
 * exact draw, for one evaluation per other value and with no table of weights.
 */
export function enumerationKernel(
  { colouring, choices, lower, upper }: Enumeration,
  runtime: Runtime,
): Kernel<object> {
  const target = elementwise(colouring, runtime);
  const size = sizeOf(colouring.block.members[0].free.axes);
  // `position` only mirrors the chain's values. `seen` is in units of the weight of the value now held.
  const [position, proposal, changes, seen] = Array.from({ length: 4 }, () => new Float64Array(size));
  const [began, taken] = [new Int32Array(size), new Uint8Array(size)];
  const places = new Map(Array.from(choices, (choice, k) => [choice, k]));
  return {
    statistics: ['failures'],
    init: () => ({}),
    step(_, { random }, report) {
      target.refresh(position);
      proposal.set(position);
      seen.fill(1);
      report[0] = 0;
      for (let i = 0; i < size; i++) began[i] = places.get(position[i]) ?? nearest(choices, position[i]);
      for (let c = 0; c < target.colours.length; c++) {
        const own = target.colours[c];
        for (let turn = 1; turn < choices.length; turn++) {
          for (let k = 0; k < own.length; k++) {
            const i = own[k];
            const choice = choices[(began[i] + turn) % choices.length];
            if (choice >= lower[i] && choice <= upper[i]) proposal[i] = choice;
          }
          target.compare(c, proposal, changes);
          for (let k = 0; k < own.length; k++) {
            const i = own[k];
            taken[i] = 0;
            if (proposal[i] === position[i]) continue;
            const weight = Math.exp(changes[i]);
            if (Number.isNaN(weight)) report[0] = 1;
            else if (random.uniform() * (1 + seen[i] / weight) < 1) {
              taken[i] = 1;
              seen[i] = 1 + seen[i] / weight;
              position[i] = proposal[i];
            } else seen[i] += weight;
            proposal[i] = position[i];
          }
          target.accept(c, taken);
        }
      }
      target.commit(position);
    },
    evaluations: target.evaluations,
    dispose: target.dispose,
  };
}

/** A float32 back end rounds the values that pass through it. */
function nearest(choices: Float64Array, value: number): number {
  let best = 0;
  for (let k = 1; k < choices.length; k++)
    if (Math.abs(choices[k] - value) < Math.abs(choices[best] - value)) best = k;
  return best;
}
