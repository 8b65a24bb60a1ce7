import { optimise } from '../../../dsl/compile/optimise.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import type { Node } from '../../../dsl/graph/node.js';
import { dependants } from '../../../dsl/graph/traverse.js';
import type { Block } from '../../conditional/block.js';

/** Rough costs per element, with the derivative. */
const ARITHMETIC = 3;
const FUNCTIONS: Readonly<Record<string, number>> = {
  exp: 15,
  expm1: 15,
  log: 15,
  log1p: 15,
  pow: 30,
  lgamma: 40,
  digamma: 40,
  logMultiset: 40,
};

function costOf(node: Node): number {
  const size = sizeOf(node.axes);
  if (node.op === 'map') return size * (FUNCTIONS[node.fn] ?? ARITHMETIC);
  if (node.op === 'cholesky' || node.op === 'solve') return size * node.row.size * 2;
  if (node.op === 'scan') return node.axis.size * 10 * ARITHMETIC;
  return size * ARITHMETIC;
}

/** A gradient's work in multiplications, guessed from the graph: a clock would make the draws depend on the machine. */
export function gradientCost({ members, terms }: Block): number {
  const moving = dependants(
    optimise(terms.map((term) => term.sum().node)),
    (node) => node.op === 'input' && members.some(({ name }) => node.name === `#free ${name}`),
  );
  return [...moving].reduce((sum, node) => sum + costOf(node), 0);
}
