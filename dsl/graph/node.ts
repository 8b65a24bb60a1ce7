// The graph: immutable nodes, each a tensor on named axes. Every operation carries along the axes it does
// not act on, so a subgraph can be rebuilt on operands with more or fewer axes.
import { ModelError } from '../errors.js';
import { type Axis, describeAxes, hasAxis, indexOfAxis, sameOrder, unionAxes, withoutAxes } from './axis.js';
import type { Elementwise } from './elementwise.js';
import { topologicalOrder } from './order.js';

/** One step of a scan: a closed graph from `slots` (the carries, then the captured values) to new carries. */
export interface Step {
  readonly slots: readonly InputNode[];
  readonly results: readonly Node[];
}

export type Operation =
  | { op: 'constant'; values: Float64Array }
  | { op: 'input'; name: string }
  /** The identity, under a name for printing and for replacing. */
  | { op: 'label'; name: string }
  | { op: 'map'; fn: Elementwise }
  /** Repeats its operand along any new axes, in the order `to`. */
  | { op: 'broadcast'; to: readonly Axis[] }
  | { op: 'rename'; from: readonly Axis[]; to: readonly Axis[] }
  | { op: 'reduce'; fn: 'sum' | 'max'; over: readonly Axis[] }
  /** [source, index]: the source at that index of `axis`. Indices are truncated and clamped; NaN is 0. */
  | { op: 'take'; axis: Axis }
  /** [values, index]: adds the values up along `over`, each into its index of the new `axis`. */
  | { op: 'scatter'; axis: Axis; over: readonly Axis[] }
  /** Each operand lies along its own part. They follow each other on `axis`, and then zeros. Only `lower` makes one. */
  | { op: 'join'; axis: Axis; parts: readonly Axis[] }
  /** The lower factor of a matrix, of which only the lower triangle is read. NaN unless positive definite. */
  | { op: 'cholesky'; row: Axis; column: Axis }
  /** [L, b]: the x of L x = b or Lᵀ x = b. Only L's lower triangle is read; b and x lie along `row`. */
  | { op: 'solve'; row: Axis; column: Axis; transpose: boolean }
  /** One operand per slot; those on `axis` are fed an element a step. Only `result` nodes read a scan. */
  | { op: 'scan'; axis: Axis; reverse: boolean; step: Step }
  /** One carry of a scan, after each step. */
  | { op: 'result'; index: number };

export type Node = Readonly<Operation> & {
  readonly id: number;
  readonly inputs: readonly Node[];
  /** The layout of the node's values, row-major. */
  readonly axes: readonly Axis[];
};

export type NodeOf<Op extends Node['op']> = Extract<Node, { op: Op }>;
export type InputNode = NodeOf<'input'>;

let created = 0;

function create<Op extends Operation>(
  operation: Op,
  inputs: readonly Node[],
  axes: readonly Axis[],
): NodeOf<Op['op']> {
  return { ...operation, id: created++, inputs, axes } as unknown as NodeOf<Op['op']>;
}

function distinct(axes: readonly Axis[]): readonly Axis[] {
  const twice = axes.find((each, i) => indexOfAxis(axes, each) < i);
  if (twice) {
    throw new ModelError(
      `Axis '${twice.name}' appears twice in ${describeAxes(axes)}. Declare a second axis with another name.`,
    );
  }
  return axes;
}

export const constantNode = (axes: readonly Axis[], values: Float64Array): Node =>
  create({ op: 'constant', values }, [], distinct(axes));

export const scalarNode = (value: number): Node => constantNode([], Float64Array.of(value));

export const inputNode = (name: string, axes: readonly Axis[]): InputNode =>
  create({ op: 'input', name }, [], distinct(axes));

/** An input whose name no other input has. */
export const freshInput = (hint: string, axes: readonly Axis[]): InputNode =>
  inputNode(`${hint}#${created}`, axes);

/** A node of another thread under an id of this one. No fresh input made from now on can have its name. */
export function adoptNode(node: Node): Node {
  created = Math.max(created, node.id + 1);
  return create(node, node.inputs, node.axes);
}

/** Applies an operation to operands. A leaf is returned as it is. */
export function apply(operation: Operation, ...inputs: Node[]): Node {
  if (operation.op === 'constant' || operation.op === 'input') return operation as Node;
  return create(operation, inputs, resultAxes(operation, inputs));
}

export const mapNode = (fn: Elementwise, ...inputs: Node[]): Node => apply({ op: 'map', fn }, ...inputs);

export const broadcastNode = (x: Node, to: readonly Axis[]): Node =>
  sameOrder(x.axes, to) ? x : apply({ op: 'broadcast', to }, x);

export const sumNode = (x: Node, over: readonly Axis[]): Node =>
  over.length === 0 ? x : apply({ op: 'reduce', fn: 'sum', over }, x);

/** The number that a node is, if it is a constant without axes. */
export const scalarValue = (node: Node): number | undefined =>
  node.op === 'constant' && node.axes.length === 0 ? node.values[0] : undefined;

export const isMap = (node: Node, fn: Elementwise): boolean => node.op === 'map' && node.fn === fn;

/** The axes along which an operation mixes or moves elements. Along any other, elements stay apart. */
export function axesActedOn(operation: Operation): readonly Axis[] {
  switch (operation.op) {
    case 'rename':
      return [...operation.from, ...operation.to];
    case 'reduce':
      return operation.over;
    case 'take':
      return [operation.axis];
    case 'scan':
      return [operation.axis, ...topologicalOrder(operation.step.results).flatMap(axesActedOn)];
    case 'scatter':
      return [operation.axis, ...operation.over];
    case 'join':
      return [operation.axis, ...operation.parts];
    case 'cholesky':
    case 'solve':
      return [operation.row, operation.column];
    default:
      return [];
  }
}

function requireAxes(what: string, own: readonly Axis[], needed: readonly Axis[]): void {
  const missing = distinct(needed).find((each) => !hasAxis(own, each));
  if (missing) {
    throw new ModelError(`Cannot ${what} along '${missing.name}': the value is on ${describeAxes(own)}.`);
  }
  unionAxes(own, needed);
}

function requireSameLength(what: string, a: Axis, b: Axis): void {
  if (a.size === b.size) return;
  throw new ModelError(`Cannot ${what}: '${a.name}' has length ${a.size} and '${b.name}' has ${b.size}.`);
}

function resultAxes(
  operation: Exclude<Operation, { op: 'constant' | 'input' }>,
  inputs: readonly Node[],
): readonly Axis[] {
  const [first, second] = inputs;
  switch (operation.op) {
    case 'label':
      return first.axes;
    case 'map':
      return unionAxes(...inputs.map((input) => input.axes));
    case 'broadcast':
      return [...withoutAxes(unionAxes(first.axes, operation.to), operation.to), ...distinct(operation.to)];
    case 'rename': {
      const { from, to } = operation;
      requireAxes('rename', first.axes, from);
      from.forEach((each, i) => requireSameLength('rename', each, to[i]));
      return distinct(first.axes.map((each) => to[indexOfAxis(from, each)] ?? each));
    }
    case 'reduce':
      requireAxes(`take the ${operation.fn}`, first.axes, operation.over);
      return withoutAxes(unionAxes(first.axes), operation.over);
    case 'take':
      requireAxes('index', first.axes, [operation.axis]);
      return unionAxes(withoutAxes(first.axes, [operation.axis]), second.axes);
    case 'scatter': {
      const space = unionAxes(first.axes, second.axes);
      requireAxes('scatter', space, operation.over);
      return unionAxes(distinct([...withoutAxes(space, operation.over), operation.axis]));
    }
    case 'join':
      return unionAxes([operation.axis], ...inputs.map(({ axes }) => withoutAxes(axes, operation.parts)));
    case 'cholesky':
    case 'solve': {
      const { row, column } = operation;
      requireAxes('use a matrix', first.axes, [row, column]);
      requireSameLength('use a matrix that is not square', row, column);
      if (operation.op === 'cholesky') return unionAxes(first.axes);
      requireAxes('solve', second.axes, [row]);
      if (hasAxis(second.axes, column)) {
        throw new ModelError(
          `The right-hand side of a solve cannot be on the matrix's column axis '${column.name}'. Rename it.`,
        );
      }
      return unionAxes(withoutAxes(first.axes, [column]), second.axes);
    }
    case 'scan':
      return [];
    case 'result': {
      const { axis, step } = first as NodeOf<'scan'>;
      return unionAxes([axis], step.slots[operation.index].axes);
    }
  }
}
