import type { InputNode, Node } from './node.js';
import { topologicalOrder } from './order.js';

export { topologicalOrder };

export const inputsOf = (roots: readonly Node[]): InputNode[] =>
  topologicalOrder(roots).filter((node) => node.op === 'input');

/** The nodes under the roots that are, or depend on, a source. Operands come first. */
export function dependants(roots: readonly Node[], isSource: (node: Node) => boolean): Set<Node> {
  const found = new Set<Node>();
  for (const node of topologicalOrder(roots, isSource)) {
    if (isSource(node) || node.inputs.some((input) => found.has(input))) found.add(node);
  }
  return found;
}

/** How many nodes read each node. A root counts as read once more. */
export function countUses(roots: readonly Node[]): Map<Node, number> {
  const uses = new Map<Node, number>();
  const use = (node: Node): void => void uses.set(node, (uses.get(node) ?? 0) + 1);
  for (const node of topologicalOrder(roots)) new Set(node.inputs).forEach(use);
  roots.forEach(use);
  return uses;
}
