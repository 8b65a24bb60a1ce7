// Shows that an expression is never negative, from its form and from the supports of the unknowns.
import { constantValues } from '../distributions/constants.js';
import type { Support } from '../distributions/distribution.js';
import { type Expr, expr } from '../expression.js';
import { isPredicate } from '../graph/elementwise.js';
import { type Node, type NodeOf, scalarValue } from '../graph/node.js';
import { topologicalOrder } from '../graph/traverse.js';
import { ofKind, type Variable } from './variable.js';

const atLeastZero = (value: number): boolean => value >= 0;

function excludesNegatives(support: Support): boolean {
  if (support.kind === 'finite') return support.values.every(atLeastZero);
  if (support.kind === 'simplex' || support.kind === 'counts' || support.kind === 'hurdle') return true;
  return constantValues(expr(support.lower ?? -1))?.every(atLeastZero) ?? false;
}

function ofMap({ fn, inputs }: NodeOf<'map'>, [a, b, c]: readonly boolean[]): boolean {
  switch (fn) {
    case 'exp':
    case 'abs':
    case 'sqrt':
      return true;
    case 'floor':
    case 'expm1':
    case 'log1p':
    case 'detach':
      return a;
    case 'mul':
      return inputs[0] === inputs[1] || (a && b);
    case 'add':
    case 'div':
    case 'min':
      return a && b;
    case 'max':
      return a || b;
    case 'pow':
      return a || (scalarValue(inputs[1]) ?? 1) % 2 === 0;
    case 'select':
      return b && c;
    default:
      return isPredicate(fn);
  }
}

const KEEP_SIGNS: readonly Node['op'][] = ['label', 'broadcast', 'rename', 'reduce', 'take', 'scatter'];

/** False where it cannot tell. */
export function isNonnegative({ node: root }: Expr, variables: readonly Variable[]): boolean {
  const unknowns = ofKind(variables, 'sampled').filter((each) =>
    excludesNegatives(each.distribution.support),
  );
  const shown = new Set(unknowns.map(({ value }) => value.node));
  for (const node of topologicalOrder([root])) {
    const operands = node.inputs.map((each) => shown.has(each));
    const holds =
      node.op === 'constant'
        ? node.values.every(atLeastZero)
        : node.op === 'map'
          ? ofMap(node, operands)
          : KEEP_SIGNS.includes(node.op) && operands[0];
    if (holds) shown.add(node);
  }
  return shown.has(root);
}
