// Which elements of a variable each element of a term can depend on.
import { Expr, expr, select } from '../../dsl/expression.js';
import { commonAxes, unionAxes } from '../../dsl/graph/axis.js';
import { apply, axesActedOn, type Node } from '../../dsl/graph/node.js';
import { dependants } from '../../dsl/graph/traverse.js';
import { isKnown } from '../../dsl/model/terms.js';

/**
 * For each element of each term, the highest mark among the elements of `source` that it may depend on, or −∞.
 * Known indices and conditions are followed; any other mixing is taken to reach along its whole axis.
 */
export function highestReached(terms: readonly Expr[], source: Expr, marks: Expr): Expr[] {
  const reached = new Map<Node, Expr>();
  const of = (node: Node): Expr => reached.get(node) ?? expr(-Infinity).broadcast(node.axes);
  const known = (node: Node): boolean => isKnown(new Expr(node));

  function throughAll(node: Node): Expr {
    const all = node.inputs
      .filter((input) => reached.has(input))
      .map((input) => {
        const over = commonAxes(input.axes, axesActedOn(node));
        return over.length > 0 ? of(input).max(...over) : of(input);
      });
    return all.reduce((a, b) => a.maximum(b));
  }

  function visit(node: Node): Expr {
    const [first, second, third] = node.inputs;
    if (node === source.node) return marks;
    if (node.op === 'rename') return new Expr(apply(node, of(first).node));
    if (node.op === 'take' && known(second)) return new Expr(apply(node, of(first).node, second));
    if (node.op === 'take' && !reached.has(first)) return of(second);
    if (node.op === 'map' && node.fn === 'select' && known(first))
      return select(new Expr(first), of(second), of(third));
    return throughAll(node);
  }

  for (const node of dependants(
    terms.map((term) => term.node),
    (node) => node === source.node,
  )) {
    const found = visit(node);
    const extra = unionAxes(found.axes).filter(({ name }) => !node.axes.some((own) => own.name === name));
    // A scan has no axes of its own, and passes on those of its operands to its results.
    if (node.op === 'scan') reached.set(node, found);
    else reached.set(node, (extra.length > 0 ? found.max(...extra) : found).broadcast(node.axes));
  }
  return terms.map(({ node }) => of(node));
}
