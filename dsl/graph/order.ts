/** Every node that the roots need, operands first. The walk does not go below nodes for which `stop` holds. */
export function topologicalOrder<Node extends { readonly inputs: readonly Node[] }>(
  roots: readonly Node[],
  stop?: (node: Node) => boolean,
): Node[] {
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
