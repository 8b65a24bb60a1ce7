// Interweaving (Yu & Meng 2011): a step that carries a latent variable along with the parameters of its prior.
import { gradient } from '../../../dsl/compile/gradient.js';
import { Flat } from '../../../dsl/distributions/families/flat.js';
import { ModelError } from '../../../dsl/errors.js';
import type { Expr } from '../../../dsl/expression.js';
import { describeAxes, withoutAxes } from '../../../dsl/graph/axis.js';
import { checkOwnInputs } from '../../../dsl/model/checks.js';
import { dependsOn, independentAxes } from '../../../dsl/model/dependence.js';
import { type Environment, reader } from '../../../dsl/model/draw.js';
import { createModel, type Model, named } from '../../../dsl/model/model.js';
import { mapParameters, replaced } from '../../../dsl/model/simulate.js';
import type { Variable, VariableOf } from '../../../dsl/model/variable.js';
import { unknowns } from '../../conditional/block.js';
import { type Step, stepLabel } from '../../plan/step.js';
import type { Interweaving } from './kernel.js';

type Change = (value: Expr, variables: Readonly<Record<string, Expr>>) => Expr;

export interface InterweaveOptions {
  /** The continuous variable that is carried along. */
  readonly hold: string;
  /** Its coordinates, which stay as they are during the step: each element from the same element. */
  readonly to: Change;
  /** The inverse of `to`. */
  readonly from: Change;
}

const TOLERANCE = 1e-7;

function written(model: Model, held: VariableOf<'sampled'>, key: string, change: Change): Expr {
  const others = model.variables.filter((each) => each !== held);
  const byName = new Proxy({} as Record<string, Expr>, {
    get: (_, name) => (typeof name === 'string' ? named('other variable', others, name).value : undefined),
  });
  const result = change(held.value, byName);
  const fits =
    result?.node !== undefined &&
    withoutAxes(result.axes, held.axes).length === 0 &&
    dependsOn(result, [held]) &&
    independentAxes([result], [held]).length === held.axes.length;
  if (!fits) {
    throw new ModelError(
      `interweave: '${key}' must give an expression on ${describeAxes(held.axes)}, each element of which comes ` +
        `from the same element of its first argument. The prior of '${held.name}' must not tie its elements together.`,
    );
  }
  checkOwnInputs(held.name, [result], model.variables);
  return result.broadcast(held.axes);
}

/** The model in which the held variable's name stands for its coordinates. */
function inCoordinates(model: Model, held: VariableOf<'sampled'>, from: Expr): Model {
  const change = (value: Expr): Expr => replaced(value, new Map([[held.value.node, from.node]]));
  const [slope] = gradient(from.sum(), [held.value]);
  const density = held.distribution.logDensity(from).add(slope.abs().log());
  const variables = model.variables.flatMap((variable): Variable[] => {
    if (variable === held) return [{ ...held, distribution: Flat() }];
    if ('distribution' in variable)
      return [{ ...variable, distribution: mapParameters(variable.distribution, change) }];
    return [{ ...variable, value: change(variable.value) }];
  });
  const prior: Variable = { kind: 'factor', name: `${held.name}__`, axes: density.axes, value: density };
  return createModel([...variables, prior], model.axes);
}

/** The starts in the new coordinates, after checking that `from` leads back to them. */
function changeStarts(starts: readonly Environment[], name: string, to: Expr, from: Expr): Environment[] {
  const [forward, backward] = [reader({ to }), reader({ from })];
  try {
    return starts.map((start) => {
      forward.run(start);
      const changed = { ...start, [name]: forward.output('to').slice() };
      backward.run(changed);
      const [given, back] = [start[name], backward.output('from')];
      const wrong = given.findIndex(
        (value, i) => !(Math.abs(back[i] - value) <= TOLERANCE * Math.abs(value) + 1e-12),
      );
      if (wrong < 0) return changed;
      throw new ModelError(
        `interweave: 'to' and then 'from' turn the value ${given[wrong]} of '${name}' into ${back[wrong]}. ` +
          'Make each the inverse of the other.',
      );
    });
  } finally {
    forward.dispose();
    backward.dispose();
  }
}

/** Takes a step with the coordinates of a latent variable held fixed, instead of its values. */
export function interweave(step: Step, { hold, to, from }: InterweaveOptions): Step {
  if (typeof step?.prepare !== 'function' || typeof to !== 'function' || typeof from !== 'function') {
    throw new ModelError(
      "interweave takes a step and a change of coordinates, as in interweave(metropolis('sd'), " +
        "{ hold: 'x', to: (x, v) => x.div(v.sd), from: (z, v) => z.mul(v.sd) }).",
    );
  }
  if (step.variables.includes(hold)) {
    throw new ModelError(
      `interweave cannot hold '${hold}', which ${stepLabel(step)} moves. Leave it out there.`,
    );
  }
  return {
    ...step,
    kernel: `interweave ${step.kernel}`,
    prepare(model, starts) {
      const [held] = unknowns(model, [hold]);
      if (held.distribution.support.kind !== 'real') {
        throw new ModelError(
          `interweave cannot hold '${hold}': its elements must be free to take real values.`,
        );
      }
      const changes = { to: written(model, held, 'to', to), from: written(model, held, 'from', from) };
      const changedStarts = changeStarts(starts, hold, changes.to, changes.from);
      return step.prepare(inCoordinates(model, held, changes.from), changedStarts).map((move) => {
        const spec: Interweaving = { held: hold, ...changes, kernel: move.kernel, spec: move.spec };
        return { ...move, kernel: 'interweave', spec };
      });
    },
  };
}
