// Checks the draws that a cut is given against the variables that they replace.
import { ModelError } from '../../../dsl/errors.js';
import { type Axis, coversAxes, elementName, offsetsInto, sizeOf } from '../../../dsl/graph/axis.js';
import type { Tensor } from '../../../dsl/graph/tensor.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import type { Table } from './kernel.js';

/** The `Samples` of an earlier run, or for each variable a tensor whose first axis counts the draws. */
export type Draws =
  { readonly names: readonly string[]; get(name: string): Tensor } | Readonly<Record<string, Tensor>>;

const shapeOf = (axes: readonly Axis[]): string =>
  `[${axes.map(({ name, size }) => `${name}: ${size}`).join(', ')}]`;

/** The tensor, and how many of its leading axes count draws. */
function lookUp(from: Draws, name: string): [Tensor, number] {
  const isRun = (draws: Draws): draws is Extract<Draws, { names: readonly string[] }> =>
    typeof draws.get === 'function';
  const names = isRun(from) ? from.names : Object.keys(from);
  if (!names.includes(name)) {
    throw new ModelError(
      `cut: 'from' holds no draws of '${name}', only of: ${names.join(', ') || 'nothing'}. Record it in the earlier run.`,
    );
  }
  if (isRun(from)) return [from.get(name), 2];
  const tensor = from[name];
  if (Array.isArray(tensor?.axes) && tensor.axes.length > 0 && tensor.values?.length === sizeOf(tensor.axes))
    return [tensor, 1];
  throw new ModelError(
    `cut: the draws of '${name}' must be a tensor, { axes, values }, whose first axis counts the draws.`,
  );
}

function columnOf(from: Draws, { name, axes }: VariableOf<'sampled'>): Float64Array {
  const [tensor, leading] = lookUp(from, name);
  const given = tensor.axes.slice(leading);
  // Axes are matched by name where the names agree, and otherwise in order.
  const matched = coversAxes(axes, given)
    ? axes.map((each) => given.find((other) => other.name === each.name))
    : given;
  if (given.length !== axes.length || axes.some(({ size }, a) => matched[a]?.size !== size)) {
    throw new ModelError(
      `cut: '${name}' is on ${shapeOf(axes)}, but each of its draws is on ${shapeOf(given)}. Give draws of the same shape.`,
    );
  }
  axes.forEach(({ name: axis, labels }, a) => {
    const others = matched[a]!.labels;
    const at = labels && others ? labels.findIndex((label, i) => label !== others[i]) : -1;
    if (at < 0) return;
    throw new ModelError(
      `cut: axis '${axis}' of '${name}' has '${labels![at]}' where its draws have '${others![at]}'. Use the same labels, in the same order.`,
    );
  });
  const places = offsetsInto(given, matched as Axis[]);
  const values = new Float64Array(tensor.values.length);
  for (let i = 0; i < values.length; i++) {
    const element = i % places.length;
    values[i] = tensor.values[i - element + places[element]];
    if (Number.isFinite(values[i])) continue;
    throw new ModelError(
      `cut: ${elementName(name, axes, element)} is ${values[i]} in draw ${(i - element) / places.length + 1}. Give finite numbers.`,
    );
  }
  return values;
}

export function tableOf(from: Draws, variables: readonly VariableOf<'sampled'>[]): Table {
  const columns = variables.map((variable) => ({ name: variable.name, values: columnOf(from, variable) }));
  const counts = columns.map(({ values }, c) => values.length / sizeOf(variables[c].axes));
  const odd = counts.findIndex((count) => count !== counts[0]);
  if (odd < 0) return { rows: counts[0], columns };
  throw new ModelError(
    `cut: '${columns[0].name}' has ${counts[0]} draws and '${columns[odd].name}' has ${counts[odd]}. Give equally many, or a cut for each.`,
  );
}
