import { ModelError } from './errors.js';
import { type Axis, describeAxes, elementName, hasAxis, withoutAxes } from './graph/axis.js';
import type { Elementwise } from './graph/elementwise.js';
import {
  apply,
  broadcastNode,
  constantNode,
  inputNode,
  mapNode,
  type Node,
  scalarNode,
  sumNode,
} from './graph/node.js';
import { scanNode, scanResults } from './graph/rewrite.js';
import { flatten, type Values } from './graph/tensor.js';

/** What arithmetic accepts: an expression or a plain number. */
export type Operand = Expr | number;

/** An immutable tensor expression on named axes. Operands broadcast by axis name. */
export class Expr {
  /** @internal */
  readonly node: Node;

  /** @internal */
  constructor(node: Node) {
    this.node = node;
  }

  /** The axes, in the order in which computed values are laid out. */
  get axes(): readonly Axis[] {
    return this.node.axes;
  }

  add(other: Operand): Expr {
    return map('add', this, other);
  }
  sub(other: Operand): Expr {
    return map('sub', this, other);
  }
  mul(other: Operand): Expr {
    return map('mul', this, other);
  }
  div(other: Operand): Expr {
    return map('div', this, other);
  }
  pow(exponent: Operand): Expr {
    return map('pow', this, exponent);
  }
  maximum(other: Operand): Expr {
    return map('max', this, other);
  }
  minimum(other: Operand): Expr {
    return map('min', this, other);
  }
  neg(): Expr {
    return map('neg', this);
  }
  abs(): Expr {
    return map('abs', this);
  }
  floor(): Expr {
    return map('floor', this);
  }
  square(): Expr {
    return map('mul', this, this);
  }
  sqrt(): Expr {
    return map('sqrt', this);
  }
  reciprocal(): Expr {
    return map('div', 1, this);
  }
  exp(): Expr {
    return map('exp', this);
  }
  expm1(): Expr {
    return map('expm1', this);
  }
  log(): Expr {
    return map('log', this);
  }
  log1p(): Expr {
    return map('log1p', this);
  }
  /** log Γ(x), for x ≥ 0. */
  lgamma(): Expr {
    return map('lgamma', this);
  }
  /** The derivative of log Γ(x), for x ≥ 0. */
  digamma(): Expr {
    return map('digamma', this);
  }
  /** The same value, through which no gradient flows. */
  detach(): Expr {
    return map('detach', this);
  }

  // Conditions are 1 or 0.
  lt(other: Operand): Expr {
    return map('lt', this, other);
  }
  le(other: Operand): Expr {
    return map('le', this, other);
  }
  gt(other: Operand): Expr {
    return map('lt', other, this);
  }
  ge(other: Operand): Expr {
    return map('le', other, this);
  }
  eq(other: Operand): Expr {
    return map('eq', this, other);
  }
  and(other: Operand): Expr {
    return map('and', this, other);
  }
  or(other: Operand): Expr {
    return map('or', this, other);
  }
  not(): Expr {
    return map('not', this);
  }

  /** The sum along the given axes, or along all of them. */
  sum(...over: Axis[]): Expr {
    return new Expr(sumNode(this.node, over.length > 0 ? over : this.axes));
  }

  /** The mean along the given axes, or along all of them. */
  mean(...over: Axis[]): Expr {
    const axes = over.length > 0 ? over : this.axes;
    return this.sum(...axes).div(axes.reduce((count, { size }) => count * size, 1));
  }

  /** The largest value along the given axes, or along all of them. */
  max(...over: Axis[]): Expr {
    if (over.length === 0 && this.axes.length === 0) return this;
    return new Expr(apply({ op: 'reduce', fn: 'max', over: over.length > 0 ? over : this.axes }, this.node));
  }

  /** The smallest value along the given axes, or along all of them. */
  min(...over: Axis[]): Expr {
    return this.neg()
      .max(...over)
      .neg();
  }

  /** The same values on `axes`, in that order, repeated along those that are new. */
  broadcast(axes: readonly Axis[]): Expr {
    const [lost] = withoutAxes(this.axes, axes);
    if (lost) {
      throw new ModelError(
        `Cannot put a value on ${describeAxes(this.axes)} on ${describeAxes(axes)}: '${lost.name}' would be lost. Sum along it, or index it.`,
      );
    }
    return new Expr(broadcastNode(this.node, axes));
  }

  /** The same values along another axis of the same length. */
  rename(from: Axis, to: Axis): Expr {
    return new Expr(apply({ op: 'rename', from: [from], to: [to] }, this.node));
  }

  /** The element at `index` (from 0, or a label) of `axis`. An index on axes of its own picks many. */
  at(axis: Axis, index: Operand | string): Expr {
    return new Expr(apply({ op: 'take', axis }, this.node, indexNode(axis, index)));
  }

  /** Adds elements up by group: `index` gives the position on the new axis `into` of each element of `over`. */
  sumBy(index: Expr, { over, into }: { over: Axis; into: Axis }): Expr {
    return new Expr(apply({ op: 'scatter', axis: into, over: [over] }, this.node, indexNode(into, index)));
  }

  /** The values moved `by` places up `axis` (down if negative), with `fill` in the places left empty. */
  shift(axis: Axis, by: number, fill: Operand): Expr {
    if (!Number.isInteger(by)) throw new ModelError(`A shift must be a whole number, but is ${by}.`);
    const { size } = axis;
    const source = Array.from({ length: size }, (_, i) => i - by);
    // Wrapping round makes the index a permutation, so the gradient is a take too.
    const wrapped = source.map((i) => ((i % size) + size) % size);
    const inside = source.map((i, at) => Number(i === wrapped[at]));
    return select(constant([axis], inside), this.at(axis, constant([axis], wrapped)), fill);
  }

  /** JavaScript's operators cannot build expressions; without this `a + b` would silently give text. */
  valueOf(): never {
    throw new ModelError(
      'An expression cannot be used with +, -, *, / or <. Write a.add(b), a.sub(b), a.mul(b), a.div(b) or a.lt(b).',
    );
  }
}

function indexNode(axis: Axis, index: Operand | string): Node {
  if (typeof index === 'string') {
    const position = axis.labels?.indexOf(index) ?? -1;
    if (position < 0) throw new ModelError(`Axis '${axis.name}' has no label '${index}'.`);
    return scalarNode(position);
  }
  const { node } = expr(index);
  const [name, known] = node.op === 'label' ? [node.name, node.inputs[0]] : ['index', node];
  if (known.op === 'constant') checkIndices(name, known.axes, known.values, axis);
  return node;
}

function checkIndices(name: string, axes: readonly Axis[], values: Float64Array, into: Axis): void {
  const bad = values.findIndex((i) => !Number.isInteger(i) || i < 0 || i >= into.size);
  if (bad < 0) return;
  throw new ModelError(
    `${elementName(name, axes, bad)} is ${values[bad]}, but an index of axis '${into.name}' is a whole number from 0 to ${into.size - 1}. Indices count from 0.`,
  );
}

/** A number as an expression; an expression as it is. */
export function expr(value: Operand): Expr {
  if (value instanceof Expr) return value;
  if (typeof value === 'number') return new Expr(scalarNode(value));
  if (value && 'logDensityInside' in Object(value)) {
    throw new ModelError(
      "Expected a number or an expression, but got a distribution. Make it a variable first: m.sample('name', distribution).",
    );
  }
  const hint =
    Array.isArray(value) || ArrayBuffer.isView(value)
      ? 'an array. Put it on an axis with m.data(name, [axis], values)'
      : `${JSON.stringify(value)?.slice(0, 80)}. ${typeof value === 'string' ? 'Give a number without quotes' : 'Check that the data have this field, and its spelling'}`;
  throw new ModelError(`Expected a number or an expression, but got ${hint}.`);
}

/** @internal */
export const map = (fn: Elementwise, ...operands: Operand[]): Expr =>
  new Expr(mapNode(fn, ...operands.map((operand) => expr(operand).node)));

/** Fixed values on axes. */
export const constant = (axes: readonly Axis[], values: Values): Expr =>
  new Expr(constantNode(axes, flatten('constant', axes, values)));

/** A value that a compiled program is given at run time. Inputs with one name are the same input. */
export const input = (name: string, axes: readonly Axis[] = []): Expr => new Expr(inputNode(name, axes));

/** 0, 1, 2, … along an axis. */
export const positions = (axis: Axis): Expr =>
  new Expr(
    constantNode(
      [axis],
      Float64Array.from({ length: axis.size }, (_, i) => i),
    ),
  );

/** `yes` where the condition is not 0, else `no`. The branch not taken affects neither value nor gradient. */
export const select = (condition: Operand, yes: Operand, no: Operand): Expr =>
  map('select', condition, yes, no);

/** Expressions side by side along `axis`, one for each of its elements. */
export function stack(axis: Axis, parts: readonly Operand[]): Expr {
  if (parts.length !== axis.size || parts.some((part) => hasAxis(expr(part).axes, axis))) {
    throw new ModelError(
      `stack needs ${axis.size} values, none of them already on axis '${axis.name}', but got ${parts.length}.`,
    );
  }
  const index = positions(axis);
  return parts.reduce<Expr>((rest, part, i) => select(index.eq(i), part, rest), expr(0));
}

export interface ScanOptions {
  /** Runs from the last element to the first. */
  reverse?: boolean;
}

/**
 * A recursion along an axis: the value after each step. Inside `next`, an expression on that axis stands for
 * its current element. Several values are carried by giving and returning a list.
 */
export function scan(
  axis: Axis,
  initial: Operand,
  next: (previous: Expr) => Operand,
  options?: ScanOptions,
): Expr;
export function scan(
  axis: Axis,
  initial: readonly Operand[],
  next: (previous: Expr[]) => readonly Operand[],
  options?: ScanOptions,
): Expr[];
export function scan(
  axis: Axis,
  initial: Operand | readonly Operand[],
  next: ((previous: Expr) => Operand) | ((previous: Expr[]) => readonly Operand[]),
  options: ScanOptions = {},
): Expr | Expr[] {
  if (!Array.isArray(initial)) {
    const single = next as (previous: Expr) => Operand;
    return scan(axis, [initial as Operand], ([previous]) => [single(previous)], options)[0];
  }
  const nodes = (operands: readonly Operand[]): Node[] => operands.map((operand) => expr(operand).node);
  const loop = scanNode(axis, options.reverse ?? false, nodes(initial), (previous) => {
    const results = (next as (previous: Expr[]) => readonly Operand[])(
      previous.map((node) => new Expr(node)),
    );
    if (results.length !== previous.length) {
      throw new ModelError(
        `A scan that starts from ${previous.length} values must return a list of as many at each step.`,
      );
    }
    return nodes(results);
  });
  return scanResults(loop).map((node) => new Expr(node));
}
