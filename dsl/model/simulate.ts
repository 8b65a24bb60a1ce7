// Ancestral simulation: each variable in turn, given those before it.
import type { Backend } from '../backends/backend.js';
import type { Distribution } from '../distributions/distribution.js';
import { ModelError } from '../errors.js';
import { Expr, input } from '../expression.js';
import { sizeOf } from '../graph/axis.js';
import type { Node } from '../graph/node.js';
import { substitute } from '../graph/rewrite.js';
import { flatten, type Tensor, type Values } from '../graph/tensor.js';
import type { Random } from '../random/random.js';
import { drawer, reader } from './draw.js';
import { ofKind, type Variable, type VariableOf } from './variable.js';

export interface Simulator {
  /** New arrays for the sampled, derived and observed variables. */
  draw(random: Random, held: Readonly<Record<string, Values>>): Record<string, Tensor>;
  dispose(): void;
}

export const replaced = (value: Expr, replacements: ReadonlyMap<Node, Node>): Expr =>
  new Expr(substitute([value.node], replacements)[0]);

export const mapParameters = (distribution: Distribution, change: (parameter: Expr) => Expr): Distribution =>
  distribution.withParameters(
    Object.fromEntries(Object.entries(distribution.parameters).map(([key, value]) => [key, change(value)])),
  );

/** Counts that were observed without a total are drawn with the observed one. */
function drawable(variable: VariableOf<'sampled' | 'observed'>, change: (value: Expr) => Expr): Distribution {
  const distribution = mapParameters(variable.distribution, change);
  const { support, parameters } = distribution;
  if (variable.kind !== 'observed' || support.kind !== 'counts' || support.total !== undefined)
    return distribution;
  return distribution.withParameters({ ...parameters, total: variable.value.sum(support.over) });
}

/** Compiles a model's simulation. `held` names the sampled variables that each draw is given. */
export function simulator(
  variables: readonly Variable[],
  { held = [], backend }: { held?: readonly string[]; backend?: Backend },
): Simulator {
  const [factor] = ofKind(variables, 'factor');
  if (factor && ofKind(variables, 'sampled').some(({ name }) => !held.includes(name))) {
    throw new ModelError(
      `Cannot simulate a model with the factor '${factor.name}', which has no generator. Write it with m.observe, or give every sampled variable a value.`,
    );
  }
  const simulated = ofKind(variables, 'sampled', 'observed', 'derived');
  const redrawn = new Map(
    ofKind(variables, 'observed').map(({ name, axes, value }) => [value.node, input(name, axes).node]),
  );
  const fresh = (value: Expr): Expr => replaced(value, redrawn);
  const values = Object.fromEntries(
    simulated.map(({ name, axes }) => [name, new Float64Array(sizeOf(axes))]),
  );
  const compiled: { dispose(): void }[] = [];
  const dispose = (): void => compiled.forEach((each) => each.dispose());

  function prepare(
    variable: (typeof simulated)[number],
  ): (random: Random, given: Readonly<Record<string, Values>>) => void {
    const { name, axes } = variable;
    if (held.includes(name)) return (_, given) => values[name].set(flatten(name, axes, given[name]));
    if (variable.kind === 'derived') {
      const program = reader({ value: fresh(variable.value).broadcast(axes) }, backend);
      compiled.push(program);
      return () => {
        program.run(values);
        values[name].set(program.output('value'));
      };
    }
    const distribution = drawable(variable, fresh);
    if (!distribution.hasGenerator) {
      throw new ModelError(
        `Cannot simulate '${name}': ${distribution.name} has no generator here. Give '${name}' a value, or a distribution that can be drawn from.`,
      );
    }
    const source = drawer(distribution, axes, backend);
    compiled.push(source);
    return (random) => {
      source.draw(values, random, values[name]);
      if (values[name].some(Number.isNaN)) {
        throw new ModelError(
          `Cannot simulate '${name}': ${source.fault() ?? 'its parameters do not agree. Check its bounds.'}`,
        );
      }
    };
  }

  try {
    const steps = simulated.map(prepare);
    return {
      draw(random, given) {
        for (const step of steps) step(random, given);
        return Object.fromEntries(
          simulated.map(({ name, axes }) => [name, { axes, values: values[name].slice() }]),
        );
      },
      dispose,
    };
  } catch (error) {
    dispose();
    throw error;
  }
}
