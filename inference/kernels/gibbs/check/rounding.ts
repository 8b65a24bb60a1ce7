// How far rounding can move a computed log density.
import { interpretNode, type Value } from '../../../../dsl/backends/reference/interpret.js';
import type { Expr } from '../../../../dsl/expression.js';
import { sizeOf } from '../../../../dsl/graph/axis.js';
import type { Node } from '../../../../dsl/graph/node.js';
import { topologicalOrder } from '../../../../dsl/graph/traverse.js';
import type { Environment } from '../../../../dsl/model/draw.js';
import type { Random } from '../../../../dsl/random/random.js';

/** The relative error given to each operation: 32 units in the last place. */
const NOISE = 2 ** -47;
const RUNS = 3;
const MARGIN = 4;

export interface Total {
  readonly sum: number;
  /** The sum of the sizes. */
  readonly magnitude: number;
}

/** Compensated (Neumaier), so that the length of the arrays adds no error. */
export function totalOf(arrays: readonly Float64Array[]): Total {
  let [sum, lost, magnitude] = [0, 0, 0];
  for (const array of arrays) {
    for (let i = 0; i < array.length; i++) {
      const [value, next] = [array[i], sum + array[i]];
      lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
      sum = next;
      magnitude += Math.abs(value);
    }
  }
  return { sum: Number.isFinite(sum) ? sum + lost : sum, magnitude };
}

const EXACT = ['neg', 'abs', 'floor', 'detach', 'max', 'min', 'select'];

/** How many roundings go into each element of a node. */
function roundings(node: Node): number {
  if (node.op === 'map') return Number(!EXACT.includes(node.fn));
  if (node.op === 'reduce' && node.fn === 'max') return 0;
  if (node.op === 'reduce' || node.op === 'scatter') return sizeOf(node.over);
  if (node.op === 'cholesky' || node.op === 'solve') return node.row.size;
  return node.op === 'result' && node.inputs[0].op === 'scan' ? node.inputs[0].axis.size : 0;
}

/** The relative error to expect where nothing cancels. A long sum of equal numbers rounds the same way each time. */
export function relativeError(terms: readonly Expr[]): number {
  const order = topologicalOrder(terms.map(({ node }) => node));
  return Number.EPSILON * (128 + order.reduce((most, node) => Math.max(most, roundings(node)), 0) / 8);
}

/**
 * A bound on the rounding error of the terms' total, by Monte Carlo arithmetic (Parker 1997): they are computed
 * with a random error in every operation. That shows cancellation and ill-conditioning, which their size does not.
 */
export function roundingError(terms: readonly Expr[], point: Environment, random: Random): number {
  const order = topologicalOrder(terms.map(({ node }) => node));
  const lastReader = new Map(order.flatMap((node) => node.inputs.map((input) => [input, node] as const)));
  for (const { node } of terms) lastReader.delete(node);

  function total(noise: number): number {
    const values = new Map<Node, Value>();
    for (const node of order) {
      const operands = node.inputs.map((input) => values.get(input)!);
      const exact = node.op === 'input' ? point[node.name] : interpretNode(node, operands);
      const size = noise * Math.sqrt(roundings(node));
      // Whole numbers are exact, and may be indices.
      const blur = (value: number): number =>
        Number.isSafeInteger(value) ? value : value * (1 + size * (2 * random.uniform() - 1));
      values.set(node, size > 0 ? (exact as Float64Array).map(blur) : exact);
      for (const input of node.inputs) if (lastReader.get(input) === node) values.delete(input);
    }
    return totalOf(terms.map(({ node }) => values.get(node) as Float64Array)).sum;
  }
  const plain = total(0);
  return MARGIN * Math.max(...Array.from({ length: RUNS }, () => Math.abs(total(NOISE) - plain)));
}
