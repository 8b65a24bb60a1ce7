// Mistakes that can be seen while a model is declared.
import { evaluate } from '../compile/program.js';
import { constantValues } from '../distributions/constants.js';
import type { Distribution, Support } from '../distributions/distribution.js';
import { describeSupport, inSupport } from '../distributions/support.js';
import { ModelError } from '../errors.js';
import { type Expr, expr, type Operand } from '../expression.js';
import { type Axis, describeAxes, elementName, hasAxis, unionAxes, withoutAxes } from '../graph/axis.js';
import { layOut } from '../graph/tensor.js';
import { inputsOf } from '../graph/traverse.js';
import { isKnown } from './terms.js';
import type { Variable } from './variable.js';

/** Beyond this size compiling is quicker. */
const LARGEST_INTERPRETED = 8192;

/** The values of an expression of data alone. */
export const knownValues = (value: Expr): Float64Array =>
  constantValues(value, LARGEST_INTERPRETED) ?? evaluate({ value }).value.values;

/** Names go into the headers of tables of draws, where brackets, commas and dots separate the indices. */
export function checkName(name: string, earlier: readonly { name: string }[]): void {
  if (typeof name !== 'string' || !/^\p{L}[\p{L}\p{N}_]*$/u.test(name) || name.endsWith('__')) {
    const shown = typeof name === 'string' ? `'${name}'` : 'The first argument';
    throw new ModelError(
      `${shown} cannot name a variable. Give text that starts with a letter, goes on with letters, digits and underscores, and does not end in two underscores.`,
    );
  }
  if (earlier.some((each) => each.name === name)) {
    throw new ModelError(`The model declares '${name}' twice. Give each variable its own name.`);
  }
}

export function checkAxes(name: string, axes: readonly Axis[]): void {
  if (Array.isArray(axes) && axes.every((each) => typeof each?.size === 'number')) return;
  throw new ModelError(`'${name}' needs a list of axes, such as [site, taxon], or [] for one number.`);
}

export function checkDistribution(name: string, distribution: Distribution): void {
  if (typeof distribution?.logDensityInside === 'function') return;
  throw new ModelError(`'${name}' needs a distribution, such as Normal(0, 1).`);
}

export function checkCovers(name: string, axes: readonly Axis[], distribution: Distribution): void {
  checkAxes(name, axes);
  unionAxes(axes, distribution.axes);
  const [missing] = withoutAxes(distribution.axes, axes);
  if (!missing) return;
  throw new ModelError(
    `'${name}' is declared on ${describeAxes(axes)}, but its ${distribution.name} distribution varies along '${missing.name}'. Declare '${name}' on that axis too, or sum or index the parameter along it.`,
  );
}

export function checkOwnInputs(name: string, parts: readonly Expr[], earlier: readonly Variable[]): void {
  const own = new Set(earlier.map(({ value }) => value.node));
  const foreign = inputsOf(parts.map(({ node }) => node)).find((node) => !own.has(node));
  if (!foreign) return;
  throw new ModelError(
    `'${name}' depends on '${foreign.name}', which this model does not declare. Declare it with m.sample or m.data.`,
  );
}

/** A support without the bounds that depend on sampled variables. */
function fixedPart(support: Support): Support {
  const moves = ([key, bound]: [string, unknown]): boolean =>
    ['lower', 'upper', 'total'].includes(key) && bound !== undefined && !isKnown(expr(bound as Operand));
  return Object.fromEntries(Object.entries(support).filter((entry) => !moves(entry))) as Support;
}

export function checkInSupport(name: string, value: Expr, distribution: Distribution): void {
  const support = fixedPart(distribution.support);
  const each: Support[] =
    support.kind === 'counts' || support.kind === 'simplex' ? [{ kind: 'real', lower: 0 }] : [];
  for (const tested of [...each, support]) {
    const inside = inSupport(tested, value);
    const axes = value.axes.filter((axis) => hasAxis(inside.axes, axis));
    const bad = layOut({ axes: inside.axes, values: knownValues(inside) }, axes).indexOf(0);
    if (bad < 0) continue;
    const over = withoutAxes(value.axes, axes);
    const size = over[0]?.size ?? 1;
    const laid = layOut({ axes: value.axes, values: knownValues(value) }, [...axes, ...over]);
    const shown =
      laid.subarray(bad * size, bad * size + Math.min(size, 8)).join(', ') + (size > 8 ? ', …' : '');
    throw new ModelError(
      `${elementName(name, axes, bad)} is ${shown}, but under ${distribution.name} it must be ${describeSupport(tested)}. Correct the data, or choose a distribution that allows it.`,
    );
  }
}
