// From what the user wrote in a change to a checked expression, distribution or array.
import type { Distribution } from '../../distributions/distribution.js';
import { ModelError } from '../../errors.js';
import { Expr, expr, type Operand } from '../../expression.js';
import { type Axis, describeAxes, unionAxes, withoutAxes } from '../../graph/axis.js';
import { flatten, layOut, type Tensor, type Values } from '../../graph/tensor.js';
import { checkDistribution } from '../checks.js';
import type { Formula, KnownValues, Names, NewDistribution, Surroundings } from './changes.js';

export interface Scope extends Surroundings {
  /** Each value is found only when it is read, since reading it makes the change depend on it. */
  readonly values: ReadonlyMap<string, () => Expr>;
}

const namesIn = (target: string, { values }: Scope): Names =>
  new Proxy({} as Names, {
    has: (_, name) => typeof name === 'string' && values.has(name),
    get(_, name) {
      if (typeof name !== 'string') return undefined;
      if (values.has(name)) return values.get(name)!();
      throw new ModelError(
        `The new '${target}' uses '${name}', which is not a name that it can use. Those are: ${[...values.keys()].join(', ') || 'none'}.`,
      );
    },
  });

export function newValue(name: string, change: Operand | Formula, axes: readonly Axis[], scope: Scope): Expr {
  const given: unknown = typeof change === 'function' ? change(namesIn(name, scope), scope) : change;
  if (!(given instanceof Expr || Number.isFinite(given))) {
    const cure =
      typeof given === 'string' || given instanceof Promise
        ? 'For a formula in text, write await parseFormula(text).'
        : 'For a distribution, use prior or likelihood.';
    throw new ModelError(
      `The new '${name}' must be a number, an expression, or a function that returns one. ${cure}`,
    );
  }
  const value = expr(given as Operand);
  const [extra] = withoutAxes(value.axes, axes);
  if (!extra) return value.broadcast(axes);
  throw new ModelError(
    `The new '${name}' varies along '${extra.name}', but here '${name}' is on ${describeAxes(axes)}. Leave out what is on that axis, or sum along it.`,
  );
}

export function newDistribution(
  name: string,
  change: NewDistribution,
  scope: Scope,
  old?: Distribution,
): Distribution {
  const given =
    typeof change === 'function' ? change(namesIn(name, scope), { axis: scope.axis, old: old! }) : change;
  checkDistribution(name, given);
  return given;
}

export function knownArray(name: string, given: KnownValues, axes: readonly Axis[]): Float64Array {
  if (typeof given !== 'object' || Array.isArray(given) || ArrayBuffer.isView(given)) {
    return flatten(name, axes, given as Values);
  }
  if (given instanceof Expr)
    throw new ModelError(`'${name}' needs numbers here. For an expression, use replace.`);
  if ('axes' in given && Array.isArray(given.axes)) {
    const tensor = given as Tensor;
    if (withoutAxes(unionAxes(tensor.axes, axes), axes).length === 0)
      return flatten(name, axes, layOut(tensor, axes));
    throw new ModelError(
      `'${name}' is on ${describeAxes(axes)}, but its values are on ${describeAxes(tensor.axes)}. Give one value for each element.`,
    );
  }
  const labels = axes.length === 1 ? axes[0].labels : undefined;
  if (!labels) {
    throw new ModelError(
      `'${name}' is on ${describeAxes(axes)}, and values by label need one axis with labels. Give a number or an array.`,
    );
  }
  const missing = labels.find((label) => !Object.hasOwn(given, label));
  if (missing !== undefined)
    throw new ModelError(`${name}[${missing}] has no value. Give one for every label.`);
  return flatten(
    name,
    axes,
    labels.map((label) => (given as Record<string, number>)[label]),
  );
}
