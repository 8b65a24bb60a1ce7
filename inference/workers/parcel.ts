// Values for another thread. postMessage alone would drop classes and functions, and overflow the stack on a
// deep graph, so a value travels as a flat list in which each entry refers to earlier ones.
import type { Distribution } from '../../dsl/distributions/distribution.js';
import { familyOf } from '../../dsl/distributions/family.js';
import { Expr } from '../../dsl/expression.js';
import { adoptAxis, type Axis } from '../../dsl/graph/axis.js';
import { adoptNode, type Node } from '../../dsl/graph/node.js';
import { followRecipe, type Recipe, recipeOf } from './recipes.js';

type Fields = Record<string, unknown>;

/** How each kind of object is put together from its parts. */
const BUILDERS = {
  list: (parts: unknown[]) => parts,
  set: (parts: unknown[]) => new Set(parts),
  map: (parts: unknown[]) => new Map(parts as [unknown, unknown][]),
  record: fieldsOf,
  node: (parts: unknown[]) => adoptNode(fieldsOf(parts) as unknown as Node),
  expression: ([node]: unknown[]) => new Expr(node as Node),
  distribution: ([recipe, parameters]: unknown[]) =>
    followRecipe(recipe as Recipe).withParameters(parameters as Distribution['parameters']),
};

interface Opened {
  readonly kind: keyof typeof BUILDERS;
  readonly parts: readonly unknown[];
}

type Entry =
  | { readonly kind: 'plain'; readonly value: unknown }
  | { readonly kind: 'axis'; readonly value: Axis }
  | { readonly kind: Opened['kind']; readonly parts: readonly number[] };

/** Its last entry is the value. */
export type Parcel = readonly Entry[];

/** From keys and values in turn. */
function fieldsOf(parts: unknown[]): Fields {
  return Object.fromEntries(
    Array.from({ length: parts.length / 2 }, (_, i) => [parts[2 * i], parts[2 * i + 1]]),
  );
}

const isPrimitive = (value: unknown): boolean => Object(value) !== value && typeof value !== 'symbol';

const isAxis = ({ name, size, order, ...rest }: Fields): boolean =>
  typeof name === 'string' &&
  typeof size === 'number' &&
  typeof order === 'number' &&
  Object.keys(rest).every((key) => key === 'labels');

const isNode = ({ op, id, inputs }: Fields): boolean =>
  typeof op === 'string' && typeof id === 'number' && Array.isArray(inputs);

/** An entry if the value can travel as it is, else its parts; nothing if it cannot travel. */
function open(value: unknown): Extract<Entry, { value: unknown }> | Opened | undefined {
  if (isPrimitive(value)) return { kind: 'plain', value };
  if (typeof value !== 'object' || value === null) return undefined;
  if (ArrayBuffer.isView(value)) {
    // A view would take its whole buffer along, which may be all of a program's memory.
    const whole = value.byteLength === value.buffer.byteLength || value instanceof DataView;
    return { kind: 'plain', value: whole ? value : (value as Float64Array).slice() };
  }
  if (Array.isArray(value)) {
    return value.every(isPrimitive) ? { kind: 'plain', value } : { kind: 'list', parts: value };
  }
  if (value instanceof Set) return { kind: 'set', parts: [...value] };
  if (value instanceof Map) return { kind: 'map', parts: [...value] };
  if (value instanceof Expr) return { kind: 'expression', parts: [value.node] };
  const family = familyOf(value);
  if (family) {
    const recipe = recipeOf(family);
    return recipe && { kind: 'distribution', parts: [recipe, (value as Distribution).parameters] };
  }
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return undefined;
  if (isNode(value as Fields)) return { kind: 'node', parts: Object.entries(value).flat() };
  if (isAxis(value as Fields)) return { kind: 'axis', value: value as Axis };
  return { kind: 'record', parts: Object.entries(value).flat() };
}

/**
 * Packs plain data, maps, sets, typed arrays, axes, expressions and built-in distributions. What is shared stays
 * shared. Gives nothing if the value holds anything else, such as a function, a user's family or a cycle.
 */
export function pack(root: unknown): Parcel | undefined {
  const entries: Entry[] = [];
  const places = new Map<unknown, number>();
  const entered = new Set<unknown>();
  const path: (Opened & { value: unknown; placed: number[] })[] = [];
  // A Map takes −0 for 0.
  const keyOf = (value: unknown): unknown => (Object.is(value, -0) ? places : value);
  const place = (value: unknown, entry: Entry): void =>
    void places.set(keyOf(value), entries.push(entry) - 1);

  function enter(value: unknown): boolean {
    const opened = entered.has(value) ? undefined : open(value);
    if (!opened) return false;
    if ('value' in opened) place(value, opened);
    else {
      entered.add(value);
      path.push({ kind: opened.kind, parts: opened.parts, value, placed: [] });
    }
    return true;
  }

  if (!enter(root)) return undefined;
  while (path.length > 0) {
    const { kind, parts, value, placed } = path[path.length - 1];
    const next = parts[placed.length];
    if (placed.length === parts.length) {
      place(value, { kind, parts: placed });
      path.pop();
    } else if (places.has(keyOf(next))) placed.push(places.get(keyOf(next))!);
    else if (!enter(next)) return undefined;
  }
  return entries;
}

/** The value again. Its nodes and axes can be combined with those that this thread makes from now on. */
export function unpack(parcel: Parcel): unknown {
  const values: unknown[] = [];
  // Axes come first, because a recipe may declare fresh ones.
  for (const entry of parcel) if (entry.kind === 'axis') adoptAxis(entry.value);
  for (const entry of parcel) {
    values.push('value' in entry ? entry.value : BUILDERS[entry.kind](entry.parts.map((at) => values[at])));
  }
  return values.at(-1);
}
