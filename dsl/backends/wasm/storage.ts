// Where each node's values are.
import { type Axis, clampIndex, commonAxes, indexOfAxis, withoutAxes } from '../../graph/axis.js';
import { type Node, scalarValue } from '../../graph/node.js';
import { type Heap, strideOf, type View } from './heap.js';
import { isView } from './schedule.js';

export interface Storage {
  /** Inputs, outputs, and the results of the kernels written so far. */
  readonly placed: Map<Node, View>;
  /** A node's memory. A constant is laid out for its reader, whose loops run over `order`. */
  read(node: Node, order?: readonly Axis[]): View;
  /** The memory for a result, which is new and laid out for its writer unless it has been placed. */
  write(node: Node, order: readonly Axis[]): View;
  /** Whether the node's values are in memory or are constant, as opposed to computed where they are used. */
  has(node: Node): boolean;
}

/** The node whose memory a view reads. */
export const underlying = (node: Node): Node =>
  isView(node) && node.op !== 'result' ? underlying(node.inputs[0]) : node;

/** The view at one position of an axis. */
export function slice(view: View, axis: Axis, position: number): View {
  const strides = new Map(view.strides);
  strides.delete(axis.name);
  return { address: view.address + position * strideOf(view, axis), strides };
}

export function renamed({ address, strides }: View, from: readonly Axis[], to: readonly Axis[]): View {
  const nameFor = (name: string): string => to[from.findIndex((each) => each.name === name)]?.name ?? name;
  return { address, strides: new Map([...strides].map(([name, stride]) => [nameFor(name), stride])) };
}

export function createStorage(heap: Heap, given: Iterable<readonly [Node, View]>): Storage {
  const placed = new Map(given);
  const layoutOf = ({ axes }: Node, order: readonly Axis[]): Axis[] => [
    ...withoutAxes(axes, order),
    ...commonAxes(order, axes),
  ];

  function read(node: Node, order: readonly Axis[] = node.axes): View {
    const [operand, index] = node.inputs;
    if (placed.has(node)) return placed.get(node)!;
    switch (node.op) {
      case 'constant':
        return heap.constant(node, layoutOf(node, order));
      case 'rename': {
        const before = order.map((each) => node.from[indexOfAxis(node.to, each)] ?? each);
        return renamed(
          read(
            operand,
            before.filter((each, i) => before.findLastIndex(({ name }) => name === each.name) === i),
          ),
          node.from,
          node.to,
        );
      }
      case 'take': {
        const position = clampIndex(scalarValue(index)!, node.axis);
        return slice(read(operand, withoutAxes(order, [node.axis])), node.axis, position);
      }
      case 'broadcast':
      case 'label':
        return read(operand, order);
      default:
        throw new Error(`A ${node.op} node is read before it is computed.`);
    }
  }

  return {
    placed,
    read,
    write(node, order) {
      if (!placed.has(node)) placed.set(node, heap.allocate(layoutOf(node, order)));
      return placed.get(node)!;
    },
    has: (node) => placed.has(node) || node.op === 'constant' || isView(node),
  };
}
