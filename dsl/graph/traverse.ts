import type { InputNode, Node } from './node.js';

/** Every node that the roots need, operands first. The walk does not go below nodes for which `stop` holds. */
export function topologicalOrder(roots: readonly Node[], stop?: (node: Node) => boolean): Node[] {
  const order: Node[] = [];
  const finished = new Map<Node, boolean>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const state = finished.get(node);
    if (state === undefined) {
      finished.set(node, false);
      if (stop?.(node)) continue;
      for (let i = node.inputs.length - 1; i >= 0; i--) {
        if (!finished.has(node.inputs[i])) stack.push(node.inputs[i]);
      }
    } else {
      stack.pop();
      if (!state) order.push(node);
      finished.set(node, true);
    }
  }
  return order;
}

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
