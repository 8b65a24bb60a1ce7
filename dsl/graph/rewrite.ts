// Rebuilding graphs. Scans are made here too, since rebuilding one means making it afresh.
import { ModelError } from '../errors.js';
import { type Axis, coversAxes, hasAxis, sameOrder, unionAxes, withoutAxes } from './axis.js';
import {
  apply,
  axesActedOn,
  broadcastNode,
  freshInput,
  type InputNode,
  type Node,
  type NodeOf,
} from './node.js';
import { dependants, topologicalOrder } from './traverse.js';

/** The node's operation on other operands; the node itself when they are the same. */
export function withInputs(node: Node, inputs: readonly Node[]): Node {
  if (inputs.every((input, i) => input === node.inputs[i])) return node;
  if (node.op !== 'scan' || inputs.every((input, i) => sameOrder(input.axes, node.inputs[i].axes))) {
    return apply(node, ...inputs);
  }
  const carries = node.step.results.length;
  return scanNode(node.axis, node.reverse, inputs.slice(0, carries), (previous) =>
    runStep(node, [...previous, ...inputs.slice(carries)]),
  );
}

/** A scan on operands with the same axes, after a pass over its step. */
export function withStep(
  scan: NodeOf<'scan'>,
  inputs: readonly Node[],
  pass: (roots: readonly Node[]) => Node[],
): Node {
  const { slots, results } = scan.step;
  const step = { slots, results: pass(results).map((each, i) => broadcastNode(each, slots[i].axes)) };
  return apply({ ...scan, step }, ...inputs);
}

/** Maps a graph bottom-up. `visit` gets each node with its operands already mapped. */
export function rewrite(
  roots: readonly Node[],
  visit: (node: Node, inputs: Node[]) => Node,
  stop?: (node: Node) => boolean,
): Node[] {
  const mapped = new Map<Node, Node>();
  const lookUp = (node: Node): Node => mapped.get(node) ?? node;
  for (const node of topologicalOrder(roots, stop)) mapped.set(node, visit(node, node.inputs.map(lookUp)));
  return roots.map(lookUp);
}

export const substitute = (roots: readonly Node[], replacements: ReadonlyMap<Node, Node>): Node[] =>
  rewrite(
    roots,
    (node, inputs) => replacements.get(node) ?? withInputs(node, inputs),
    (node) => replacements.has(node),
  );

/** The node's operation on operands that have lost `axes`, which no broadcast may bring back, even in a step. */
function narrowed(node: Node, inputs: readonly Node[], axes: readonly Axis[]): Node {
  if (node.op === 'broadcast') return broadcastNode(inputs[0], withoutAxes(node.to, axes));
  if (node.op !== 'scan') return withInputs(node, inputs);
  const { slots, results } = node.step;
  return scanNode(node.axis, node.reverse, inputs.slice(0, results.length), (previous) => {
    const operands = [...previous, ...inputs.slice(results.length)];
    return rewrite(results, (each, own) =>
      each.op === 'input' ? operands[slots.indexOf(each)] : narrowed(each, own, axes),
    );
  });
}

/**
 * The roots at one element of `axes`. Values on those axes that cannot be computed an element at a time
 * (leaves, named data, and whatever mixes elements) are handed to `element`, which supplies that element.
 */
export function atOneElement(
  roots: readonly Node[],
  axes: readonly Axis[],
  element: (whole: Node) => Node,
): Node[] {
  const spans = (own: readonly Axis[]): boolean => axes.some((each) => hasAxis(own, each));
  const mixes = (node: Node): boolean => spans(axesActedOn(node.op === 'result' ? node.inputs[0] : node));
  const isData = ({ op, inputs }: Node): boolean => op === 'label' && inputs[0].op === 'constant';
  const isWhole = (node: Node): boolean => node.inputs.length === 0 || isData(node) || mixes(node);
  const isOutside = (node: Node): boolean => node.op !== 'scan' && !spans(node.axes);
  return rewrite(
    roots,
    (node, inputs) => {
      if (isOutside(node)) return node;
      if (isWhole(node)) return element(node);
      return narrowed(node, inputs, axes);
    },
    (node) => isOutside(node) || isWhole(node),
  );
}

/** A scan's step applied to operands, which may have more axes than its slots. */
const runStep = ({ step }: NodeOf<'scan'>, operands: readonly Node[]): Node[] =>
  substitute(step.results, new Map(step.slots.map((slot, i) => [slot, operands[i]])));

/**
 * Builds a scan. `next` may use any node; one on `axis` stands for its current element. Whatever does not
 * depend on the carries is left outside the loop, where it is computed for all steps at once.
 */
export function scanNode(
  axis: Axis,
  reverse: boolean,
  initial: readonly Node[],
  next: (previous: Node[]) => Node[],
): Node {
  if (initial.some((each) => hasAxis(each.axes, axis))) {
    throw new ModelError(`The initial value of a scan along '${axis.name}' cannot itself be on that axis.`);
  }
  const previous = initial.map((each) => freshInput('previous', each.axes));
  const results = next(previous);
  const shapes = results.map((each, i) => withoutAxes(unionAxes(each.axes, initial[i].axes), [axis]));
  if (shapes.some((shape, i) => !coversAxes(initial[i].axes, shape))) {
    return scanNode(
      axis,
      reverse,
      initial.map((each, i) => broadcastNode(each, shapes[i])),
      next,
    );
  }

  const carries = new Set<Node>(previous);
  const inside = dependants(results, (node) => carries.has(node));
  const captured = new Map<Node, InputNode>();
  const stepped = rewrite(
    results,
    (node, inputs) => {
      if (!inside.has(node)) {
        const slot = freshInput('captured', withoutAxes(node.axes, [axis]));
        captured.set(node, slot);
        return slot;
      }
      if (hasAxis(axesActedOn(node), axis)) {
        throw new ModelError(
          `A step of a scan along '${axis.name}' cannot ${node.op} its carry along that axis.`,
        );
      }
      return narrowed(node, inputs, [axis]);
    },
    (node) => !inside.has(node),
  );
  const step = {
    slots: [...previous, ...captured.values()],
    results: stepped.map((each, i) => broadcastNode(each, previous[i].axes)),
  };
  return apply({ op: 'scan', axis, reverse, step }, ...initial, ...captured.keys());
}

/** Each carry of a scan, after every step. */
export const scanResults = (scan: Node): Node[] =>
  (scan as NodeOf<'scan'>).step.results.map((_, index) => apply({ op: 'result', index }, scan));
