// Common terms: equal operations on the same operands become one node.
import { type Axis, sameOrder } from '../graph/axis.js';
import { axesActedOn, type Node, type NodeOf } from '../graph/node.js';

const COMMUTATIVE = new Set(['add', 'mul', 'max', 'min', 'eq', 'and', 'or']);

const names = (axes: readonly Axis[]): string => axes.map(({ name }) => name).join('\0');

function keyOf(node: Node): string {
  const operands = node.inputs.map(({ id }) => id);
  switch (node.op) {
    case 'map':
      return `${node.fn} ${COMMUTATIVE.has(node.fn) ? operands.sort((a, b) => a - b) : operands}`;
    case 'constant':
      return `constant ${names(node.axes)} ${node.values[0]} ${node.values[node.values.length >> 1]}`;
    case 'input':
    case 'scan':
      return `${node.id}`;
    case 'reduce':
      return `reduce ${node.fn} ${operands} ${names(node.axes)}`;
    case 'solve':
      return `solve ${node.transpose} ${operands} ${names(axesActedOn(node))}`;
    case 'result':
      return `result ${node.index} ${operands}`;
    default:
      return `${node.op} ${operands} ${names(axesActedOn(node))} ${names(node.axes)}`;
  }
}

function sameValues(a: NodeOf<'constant'>, b: NodeOf<'constant'>): boolean {
  return sameOrder(a.axes, b.axes) && a.values.every((value, i) => Object.is(value, b.values[i]));
}

/** A function that returns, for each node, the first equal node that it was given. */
export function sharing(): (node: Node) => Node {
  const seen = new Map<string, Node[]>();
  return (node) => {
    const key = keyOf(node);
    const candidates = seen.get(key) ?? [];
    const equal = candidates.find(
      (other) => other === node || node.op !== 'constant' || sameValues(node, other as NodeOf<'constant'>),
    );
    if (!equal) seen.set(key, [...candidates, node]);
    return equal ?? node;
  };
}
