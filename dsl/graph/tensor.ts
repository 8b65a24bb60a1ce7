import { ModelError } from '../errors.js';
import { type Axis, describeAxes, elementName, offsetsInto, sameOrder, sizeOf } from './axis.js';

/** Numbers on named axes, row-major: the last axis varies fastest. */
export interface Tensor {
  readonly axes: readonly Axis[];
  readonly values: Float64Array;
}

/** A number (for every element), a flat row-major array, or arrays nested in the order of the axes. */
export type Values = number | ArrayLike<number> | readonly Values[];

/** Copies the user's values into a flat array, and names the first thing that does not fit the axes. */
export function flatten(name: string, axes: readonly Axis[], values: Values): Float64Array {
  const flat = new Float64Array(sizeOf(axes));
  const shape = `'${name}' is declared on ${describeAxes(axes)}`;
  if (values === undefined || values === null) {
    throw new ModelError(`'${name}' has no values. Check that the data have this field, and its spelling.`);
  }
  const put = (value: unknown, at: number): void => {
    if (typeof value !== 'number' || Number.isNaN(value)) {
      const shown = typeof value === 'number' ? value : JSON.stringify(value);
      throw new ModelError(
        `${elementName(name, axes, at)} is ${shown}, but must be a number (${shape}). Correct that value.`,
      );
    }
    flat[at] = value;
  };
  const fill = (part: unknown, depth: number, at: number): void => {
    if (depth === axes.length) return put(part, at);
    const { size, name: axisName } = axes[depth];
    if (!isList(part) || part.length !== size) {
      const where = elementName(name, axes.slice(0, depth), at);
      const found = isList(part) ? `has ${part.length} values` : 'is not a list';
      throw new ModelError(
        `${where} ${found}, but axis '${axisName}' has length ${size} (${shape}). Give one value for each of its elements, or declare other axes.`,
      );
    }
    for (let i = 0; i < size; i++) fill(part[i], depth + 1, at * size + i);
  };
  if (typeof values === 'number') {
    put(values, 0);
    return flat.fill(values);
  }
  if (isList(values) && values.length === flat.length && !isList(values[0])) {
    for (let i = 0; i < flat.length; i++) put(values[i], i);
  } else fill(values, 0, 0);
  return flat;
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

/** A tensor's values laid out on `axes`, which must include its own. Not a copy when the layout is the same. */
export function layOut({ axes: own, values }: Tensor, axes: readonly Axis[]): Float64Array {
  if (sameOrder(own, axes)) return values;
  const offsets = offsetsInto(own, axes);
  const laid = new Float64Array(offsets.length);
  for (let i = 0; i < laid.length; i++) laid[i] = values[offsets[i]];
  return laid;
}
