import { ModelError } from '../errors.js';

/** A named dimension. Two axes with one name are the same axis. */
export interface Axis {
  readonly name: string;
  readonly size: number;
  readonly labels?: readonly string[];
  /** Computed values order their axes by this, which is the order of declaration. */
  readonly order: number;
}

let declared = 0;

/** Declares an axis from its length or from one label per element. */
export function axis(name: string, extent: number | readonly string[]): Axis {
  const size = typeof extent === 'number' ? extent : extent?.length;
  if (!Number.isInteger(size) || size < 1) {
    throw new ModelError(
      `Axis '${name}' needs a whole length of at least 1 or a list of labels, but got ${JSON.stringify(extent)}.`,
    );
  }
  if (typeof extent === 'number') return { name, size, order: declared++ };
  const labels = Array.from(extent, String);
  if (new Set(labels).size < size) {
    const twice = labels.find((label, i) => labels.indexOf(label) < i);
    throw new ModelError(`Axis '${name}' has the label '${twice}' twice. Give each element its own label.`);
  }
  return { name, size, labels, order: declared++ };
}

/** An axis for internal use, whose name no other axis has. */
export const freshAxis = (hint: string, size: number): Axis => axis(`${hint}#${declared}`, size);

/** Takes in an axis of another thread: those declared from now on come after it, and get other fresh names. */
export function adoptAxis({ order }: Axis): void {
  declared = Math.max(declared, order + 1);
}

export const indexOfAxis = (axes: readonly Axis[], wanted: Axis): number =>
  axes.findIndex((each) => each.name === wanted.name);

export const hasAxis = (axes: readonly Axis[], wanted: Axis): boolean => indexOfAxis(axes, wanted) >= 0;

export const withoutAxes = (axes: readonly Axis[], dropped: readonly Axis[]): Axis[] =>
  axes.filter((each) => !hasAxis(dropped, each));

export const commonAxes = (axes: readonly Axis[], others: readonly Axis[]): Axis[] =>
  axes.filter((each) => hasAxis(others, each));

export const coversAxes = (axes: readonly Axis[], part: readonly Axis[]): boolean =>
  part.every((each) => hasAxis(axes, each));

export const sameOrder = (a: readonly Axis[], b: readonly Axis[]): boolean =>
  a.length === b.length && a.every((each, i) => each.name === b[i].name);

export const sizeOf = (axes: readonly Axis[]): number => axes.reduce((size, each) => size * each.size, 1);

/** The position that an index means. */
export const clampIndex = (index: number, { size }: Axis): number =>
  Math.min(Math.max(Math.trunc(index) || 0, 0), size - 1);

export const describeAxes = (axes: readonly Axis[]): string => `[${axes.map(({ name }) => name).join(', ')}]`;

/** Broadcasting by name: every axis of any list, once, in order of declaration. */
export function unionAxes(...lists: (readonly Axis[])[]): Axis[] {
  const all: Axis[] = [];
  for (const list of lists) {
    for (const each of list) {
      const at = indexOfAxis(all, each);
      if (at < 0) all.push(each);
      else if (all[at] !== each) checkSameAxis(all[at], each);
    }
  }
  return all.sort((a, b) => a.order - b.order);
}

function checkSameAxis(a: Axis, b: Axis): void {
  const cure = 'Declare the axis once, or give the two axes different names.';
  if (a.size !== b.size) {
    throw new ModelError(
      `Axis '${a.name}' has length ${a.size} in one value and ${b.size} in another. ${cure}`,
    );
  }
  if (b.labels && a.labels?.some((label, i) => label !== b.labels?.[i])) {
    throw new ModelError(`Axis '${a.name}' has different labels in two values. ${cure}`);
  }
}

/** The row-major step of an array laid out on `layout`, along each of `along`; 0 where it lacks the axis. */
export function stridesAlong(layout: readonly Axis[], along: readonly Axis[]): number[] {
  return along.map((each) => {
    const at = indexOfAxis(layout, each);
    return at < 0 ? 0 : sizeOf(layout.slice(at + 1));
  });
}

/** For each element of `space` in row-major order, its position in an array laid out on `layout`. */
export function offsetsInto(layout: readonly Axis[], space: readonly Axis[]): Int32Array {
  const offsets = new Int32Array(sizeOf(space));
  const strides = stridesAlong(layout, space);
  let filled = 1;
  for (let a = space.length - 1; a >= 0; a--) {
    const step = strides[a];
    const end = filled * space[a].size;
    for (let i = filled; i < end; i++) offsets[i] = offsets[i - filled] + step;
    filled = end;
  }
  return offsets;
}

/** The name of one element, such as `optimum[Tabellaria]` or `beta[1]`. Unlabelled indices count from 1. */
export function elementName(name: string, axes: readonly Axis[], offset: number): string {
  if (axes.length === 0) return name;
  const strides = stridesAlong(axes, axes);
  const indices = axes.map((each, a) => {
    const i = Math.floor(offset / strides[a]) % each.size;
    return each.labels?.[i] ?? String(i + 1);
  });
  return `${name}[${indices.join(',')}]`;
}
