// Where in a model's data its observed values lie, and the same data with other values there.
import type { Axis } from '../../dsl/index.js';

export type Fields = Readonly<Record<string, unknown>>;

/** The keys that lead to a number or a nested list, and where in it the values start. */
export interface Slot {
  readonly path: readonly string[];
  readonly offset: number;
}

export const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

function* slotsUnder(value: unknown, path: string[], wanted: Float64Array): Generator<Slot> {
  if (typeof value === 'number') {
    if (wanted.every((each) => each === value)) yield { path, offset: 0 };
    return;
  }
  const flat: unknown[] = Array.isArray(value) ? value.flat(Infinity) : [];
  if (flat.length > 0 && flat.every((each) => typeof each === 'number')) {
    // From the end, since it is the first values of a series that a model leaves out.
    for (let offset = flat.length - wanted.length; offset >= 0; offset--) {
      if (wanted.every((each, i) => each === flat[offset + i])) yield { path, offset };
    }
  } else if (isObject(value)) {
    for (const [key, part] of Object.entries(value)) yield* slotsUnder(part, [...path, key], wanted);
  }
}

/** Every place that holds these values in order, or one number that stands for them all. That of the same name is first. */
export function slotsHolding(fields: Fields, name: string, values: Float64Array): Slot[] {
  const named = ({ path }: Slot): number => Number(path.at(-1) === name);
  return [...slotsUnder(fields, [], values)].sort((a, b) => named(b) - named(a));
}

function nested(values: Float64Array, [first, ...rest]: readonly Axis[]): unknown {
  if (!first) return values[0];
  const size = values.length / first.size;
  return Array.from({ length: first.size }, (_, i) =>
    nested(values.subarray(i * size, (i + 1) * size), rest),
  );
}

/** A copy with the values in that place. A list keeps its shape, and one number becomes lists along the axes. */
export function withValues(
  fields: Fields,
  { path, offset }: Slot,
  axes: readonly Axis[],
  values: Float64Array,
): Fields {
  let next = -offset;
  const refill = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(refill) : (values[next++] ?? part);
  function descend(part: unknown, depth: number): unknown {
    if (depth === path.length) return Array.isArray(part) ? refill(part) : nested(values, axes);
    const changed = descend((part as Fields)[path[depth]], depth + 1);
    return Array.isArray(part)
      ? part.with(Number(path[depth]), changed)
      : { ...(part as Fields), [path[depth]]: changed };
  }
  return descend(fields, 0) as Fields;
}
