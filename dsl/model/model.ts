import type { Backend } from '../backends/backend.js';
import { gradient } from '../compile/gradient.js';
import { evaluate } from '../compile/program.js';
import { ModelError } from '../errors.js';
import type { Expr } from '../expression.js';
import type { Axis } from '../graph/axis.js';
import type { Tensor, Values } from '../graph/tensor.js';
import { createRandom, type Random } from '../random/random.js';
import type { Definition } from './definition.js';
import { printModel } from './print.js';
import { simulator } from './simulate.js';
import { sumOf, termsOf } from './terms.js';
import { ofKind, type Variable } from './variable.js';

/** Values of variables, by name. */
export type Point = Readonly<Record<string, Values | Tensor>>;

export interface SimulateOptions {
  /** A seed, or a stream to draw from. Default: 1. */
  seed?: number | Random;
  /** Sampled variables to hold at these values. */
  given?: Point;
  backend?: Backend;
}

/** An immutable graph of variables. */
export interface Model {
  /** In order of declaration, so each depends only on earlier ones. */
  readonly variables: readonly Variable[];
  readonly axes: readonly Axis[];
  /** @internal */
  readonly definitions: readonly Definition[];
  /** The normalised joint log density, whose inputs are the sampled variables. */
  readonly joint: Expr;
  variable(name: string): Variable;
  axis(name: string): Axis;
  /** The joint log density, without Jacobians; −∞ outside a support. */
  logDensity(point: Point, options?: { backend?: Backend }): number;
  /** Its derivatives with respect to the continuous sampled variables. */
  gradient(point: Point, options?: { backend?: Backend }): Record<string, Tensor>;
  /** One draw of the sampled, derived and observed variables from the prior. */
  simulate(options?: SimulateOptions): Record<string, Tensor>;
  toString(): string;
}

export const isContinuous = (variable: Variable): boolean =>
  variable.kind === 'sampled' && ['real', 'ordered', 'simplex'].includes(variable.distribution.support.kind);

export function named<Item extends { name: string }>(
  kind: string,
  items: readonly Item[],
  name: string,
): Item {
  const found = items.find((each) => each.name === name);
  if (found) return found;
  throw new ModelError(
    `The model has no ${kind} '${name}'. It has: ${items.map((each) => each.name).join(', ') || 'none'}.`,
  );
}

/** A point's plain values, after checking that it names only sampled variables. */
export function pointValues(variables: readonly Variable[], point: Point): Record<string, Values> {
  const entries = Object.entries(point).map(([name, given]) => {
    named('sampled variable', ofKind(variables, 'sampled'), name);
    return [name, typeof given === 'object' && given !== null && 'axes' in given ? given.values : given];
  });
  return Object.fromEntries(entries) as Record<string, Values>;
}

export function createModel(
  variables: readonly Variable[],
  axes: readonly Axis[],
  definitions: readonly Definition[] = [],
): Model {
  let built: Expr | undefined;
  const joint = (): Expr => (built ??= sumOf(termsOf(variables).map(({ logDensity }) => logDensity.sum())));
  return {
    variables,
    axes,
    definitions,
    get joint() {
      return joint();
    },
    variable: (name) => named('variable', variables, name),
    axis: (name) => named('axis', axes, name),
    logDensity: (point, { backend } = {}) =>
      evaluate({ joint: joint() }, { backend, inputs: pointValues(variables, point) }).joint.values[0],
    gradient(point, { backend } = {}) {
      const continuous = variables.filter(isContinuous);
      const slopes = gradient(
        joint(),
        continuous.map(({ value }) => value),
      );
      const outputs = Object.fromEntries(continuous.map(({ name }, i) => [name, slopes[i]]));
      return evaluate(outputs, { backend, inputs: pointValues(variables, point) });
    },
    simulate({ seed = 1, given = {}, backend } = {}) {
      const held = pointValues(variables, given);
      const run = simulator(variables, { held: Object.keys(held), backend });
      try {
        return run.draw(typeof seed === 'number' ? createRandom(seed) : seed, held);
      } finally {
        run.dispose();
      }
    },
    toString: () => printModel(variables, axes, definitions),
  };
}
