// The parts of a joint density that a block of variables touches.
import { inSupport } from '../../dsl/distributions/support.js';
import { Expr } from '../../dsl/expression.js';
import { type Axis, unionAxes } from '../../dsl/graph/axis.js';
import { type Node, scalarValue } from '../../dsl/graph/node.js';
import { dependants } from '../../dsl/graph/traverse.js';
import { dependsOn } from '../../dsl/model/dependence.js';
import type { Model } from '../../dsl/model/model.js';
import { type Term, termsOf } from '../../dsl/model/terms.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';

/**
 * The terms that depend on the block. A support is tested only where the block could break it: `inside` names
 * those of its own variables that the caller keeps in theirs.
 */
export function termsTouching(
  model: Model,
  block: readonly VariableOf<'sampled'>[],
  inside: readonly string[],
): Term[] {
  const safe = ofKind(model.variables, 'sampled').filter(
    ({ distribution, value }) => !dependsOn(inSupport(distribution.support, value), block),
  );
  return termsOf(model.variables, [...inside, ...safe.map(({ name }) => name)]).filter(({ logDensity }) =>
    dependsOn(logDensity, block),
  );
}

const MOST_SPLITS = 12;

/** Tensors whose elements add up to the total of the terms, less whatever does not depend on the moving inputs. */
export function movingParts(terms: readonly Expr[], moving: readonly Expr[]): Expr[] {
  const roots = terms.map(({ node }) => node);
  const moved = dependants(roots, (node) => moving.some((each) => each.node === node));

  function split(node: Node, axes: readonly Axis[], factor: number, depth: number): Expr[] {
    if (!moved.has(node)) return [];
    const [first, second] = node.inputs;
    const deeper = (part: Node, times = 1, on = axes): Expr[] => split(part, on, factor * times, depth + 1);
    if (depth < MOST_SPLITS) {
      if (node.op === 'label' || node.op === 'broadcast') return deeper(first);
      if (
        node.op === 'reduce' &&
        node.fn === 'sum' &&
        unionAxes(axes, node.over).length === axes.length + node.over.length
      ) {
        return deeper(first, 1, unionAxes(axes, node.over));
      }
      if (node.op === 'map') {
        if (node.fn === 'add') return [...deeper(first), ...deeper(second)];
        if (node.fn === 'sub') return [...deeper(first), ...deeper(second, -1)];
        if (node.fn === 'neg') return deeper(first, -1);
        if (node.fn === 'mul' && scalarValue(second) !== undefined) return deeper(first, scalarValue(second));
      }
    }
    const copies = axes.reduce(
      (count, { name, size }) => (node.axes.some((own) => own.name === name) ? count : count * size),
      1,
    );
    return [new Expr(node).mul(factor * copies)];
  }
  return roots.flatMap((root) => split(root, root.axes, 1, 0));
}
