// A value as a sum of guarded products, split only where the parts lie on different axes.
import { coversAxes } from '../graph/axis.js';
import { mapNode, type Node, scalarNode, scalarValue } from '../graph/node.js';

export interface Factor {
  readonly node: Node;
  /** Whether it divides. */
  readonly inverse: boolean;
}

/** The product of the factors where every guard holds, and exactly 0 elsewhere. */
export interface Term {
  readonly guards: readonly Node[];
  readonly factors: readonly Factor[];
}

export interface Expansion {
  readonly terms: readonly Term[];
  /** The nodes that were taken apart. */
  readonly opened: readonly Node[];
}

const MOST_TERMS = 16;
const DEEPEST = 12;

const product = (...factors: Factor[]): Expansion => ({
  terms: [{ guards: [], factors }],
  opened: [],
});
const whole = (node: Node, inverse = false): Expansion => product({ node, inverse });

function times(a: Expansion, b: Expansion): Expansion {
  const terms = a.terms.flatMap((left) =>
    b.terms.map((right) => ({
      guards: [...left.guards, ...right.guards],
      factors: [...left.factors, ...right.factors],
    })),
  );
  return { terms, opened: [...a.opened, ...b.opened] };
}

const plus = (a: Expansion, b: Expansion): Expansion => ({
  terms: [...a.terms, ...b.terms],
  opened: [...a.opened, ...b.opened],
});

const negated = (x: Expansion): Expansion => times(whole(scalarNode(-1)), x);

const where = (guard: Node, x: Expansion): Expansion => ({
  ...x,
  terms: x.terms.map((term) => ({ ...term, guards: [guard, ...term.guards] })),
});

/**
 * Takes a node apart, as far as `mayOpen` allows. Inside a product only choices are opened, not sums:
 * multiplying a sum out could make its terms cancel.
 */
export function expand(
  node: Node,
  mayOpen: (node: Node) => boolean,
  depth = 0,
  inProduct = false,
): Expansion {
  if (scalarValue(node) === 0) return { terms: [], opened: [] };
  if (node.op !== 'map' || depth > DEEPEST || !mayOpen(node)) return whole(node);
  const part = (i: number): Expansion => expand(node.inputs[i], mayOpen, depth + 1, inProduct);
  const factor = (i: number): Expansion =>
    expand(node.inputs[i], mayOpen, depth + 1, inProduct || scalarValue(node.inputs[1 - i]) === undefined);
  let parts: Expansion;
  switch (node.fn) {
    case 'neg':
      parts = negated(part(0));
      break;
    case 'add':
    case 'sub':
      if (inProduct) return whole(node);
      parts = plus(part(0), node.fn === 'add' ? part(1) : negated(part(1)));
      break;
    case 'mul':
      if (node.inputs[0] === node.inputs[1]) return whole(node);
      parts = times(factor(0), factor(1));
      break;
    case 'div':
      parts = times(factor(0), whole(node.inputs[1], true));
      break;
    case 'select':
      parts = plus(where(node.inputs[0], part(1)), where(mapNode('not', node.inputs[0]), part(2)));
      break;
    default:
      return whole(node);
  }
  const narrower = parts.terms.some(({ factors }) =>
    factors.some((each) => !coversAxes(each.node.axes, node.axes)),
  );
  const guardsOnly = node.fn === 'select' && parts.terms.length === 1;
  if (parts.terms.length > MOST_TERMS || !(narrower || guardsOnly)) return whole(node);
  return { ...parts, opened: [node, ...parts.opened] };
}
