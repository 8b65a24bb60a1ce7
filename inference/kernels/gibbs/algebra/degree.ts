// An upper bound on the degree of a graph as a polynomial in some of its inputs.
import { type Node, type NodeOf, scalarValue } from '../../../../dsl/graph/node.js';
import { topologicalOrder } from '../../../../dsl/graph/traverse.js';

function ofMap(node: NodeOf<'map'>, [first, second, third]: readonly number[]): number {
  const exponent = node.fn === 'pow' ? (scalarValue(node.inputs[1]) ?? NaN) : NaN;
  if (Number.isInteger(exponent) && exponent > 0) return first * exponent;
  if (node.fn === 'neg') return first;
  if (node.fn === 'add' || node.fn === 'sub') return Math.max(first, second);
  if (node.fn === 'mul') return first + second;
  if (node.fn === 'div' && second === 0) return first;
  return node.fn === 'select' && first === 0 ? Math.max(second, third) : Infinity;
}

/** The highest degree of any carry, if a step cannot raise it. */
function ofScan({ step: { slots, results } }: NodeOf<'scan'>, operands: readonly number[]): number {
  const after = (carries: readonly number[]): number[] =>
    degrees(results, (slot) => [...carries, ...operands.slice(results.length)][slots.indexOf(slot)]);
  let carries = operands.slice(0, results.length);
  for (let round = 0; round <= results.length; round++) {
    const next = after(carries).map((degree, i) => Math.max(degree, carries[i]));
    if (next.every((degree, i) => degree === carries[i])) return Math.max(...carries);
    carries = next;
  }
  return Infinity;
}

/** A node's degree from those of its operands. Infinity for whatever may be no polynomial. */
export function degreeOf(node: Node, operands: readonly number[]): number {
  if (operands.every((degree) => degree === 0)) return 0;
  const [first, second] = operands;
  switch (node.op) {
    case 'label':
    case 'broadcast':
    case 'rename':
    case 'result':
      return first;
    case 'map':
      return ofMap(node, operands);
    case 'reduce':
      return node.fn === 'sum' ? first : Infinity;
    case 'take':
    case 'scatter':
      return second === 0 ? first : Infinity;
    case 'solve':
      return first === 0 ? second : Infinity;
    case 'scan':
      return ofScan(node, operands);
    default:
      return Infinity;
  }
}

export function degrees(roots: readonly Node[], ofInput: (input: NodeOf<'input'>) => number): number[] {
  const found = new Map<Node, number>();
  const of = (node: Node): number => found.get(node)!;
  for (const node of topologicalOrder(roots))
    found.set(node, node.op === 'input' ? ofInput(node) : degreeOf(node, node.inputs.map(of)));
  return roots.map(of);
}
