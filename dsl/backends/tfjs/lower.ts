// From the nodes of a graph to operations on tensors.
import * as tf from '@tensorflow/tfjs-core';
import { hasAxis, sizeOf, unionAxes } from '../../graph/axis.js';
import type { Node, NodeOf } from '../../graph/node.js';
import { topologicalOrder } from '../../graph/traverse.js';
import { mapKernel } from './elementwise.js';
import { scatterKernel, takeKernel } from './indexing.js';
import { layingOut } from './layout.js';
import { choleskyKernel, solveKernel } from './linear-algebra.js';
import { type Instruction, machine } from './machine.js';
import { contraction, reducing } from './reduce.js';

/** How to compute a node, and from which others: a matrix product reads past its operand to the factors. */
export interface Lowered {
  readonly operands: readonly Node[];
  readonly run: Instruction['run'];
}

const [SMALLEST_NORMAL, LARGEST] = [2 ** -126, (2 - 2 ** -23) * 2 ** 127];

/** The nearest in float32's range, so that a guard such as 1e-300 stays positive and 1e300 stays finite. */
const withinRange = (x: number): number =>
  Number.isFinite(x) ? Math.sign(x) * Math.min(Math.max(Math.abs(x), SMALLEST_NORMAL), LARGEST) : x;

export function lower(node: Node): Lowered {
  if (node.op === 'reduce') {
    const product = contraction(node);
    if (product) {
      const finish = reducing('sum', product.axes, node.axes);
      return { operands: node.inputs[0].inputs, run: (a, b) => finish(product.kernel(a, b)) };
    }
  }
  return { operands: node.inputs, run: kernelOf(node) };
}

function kernelOf(node: Node): Instruction['run'] {
  switch (node.op) {
    case 'constant': {
      const values = new Float32Array(node.values.map(withinRange));
      return () => tf.tensor1d(values);
    }
    case 'input':
      throw new Error(`No value for input '${node.name}'.`);
    case 'join':
      throw new Error('A join is only made for the wasm back end.');
    case 'label':
    case 'rename':
      return (x: tf.Tensor) => x;
    case 'broadcast':
      return layingOut(node.inputs[0].axes, node.axes);
    case 'map':
      return mapKernel(node);
    case 'reduce':
      return reducing(node.fn, node.inputs[0].axes, node.axes);
    case 'take':
      return takeKernel(node);
    case 'scatter':
      return scatterKernel(node);
    case 'cholesky':
      return choleskyKernel(node);
    case 'solve':
      return solveKernel(node);
    case 'scan':
      return scanKernel(node);
    case 'result':
      return (results: tf.Tensor[]) => results[node.index];
  }
}

/** The nodes that are computed, operands first, each with its plan. Those that every reader skips are left out. */
export function planNeeded<Plan extends Lowered>(
  roots: readonly Node[],
  plan: (node: Node) => Plan,
): [Node, Plan][] {
  const needed = new Set(roots);
  const plans: [Node, Plan][] = [];
  for (const node of topologicalOrder(roots).reverse()) {
    if (!needed.has(node)) continue;
    const own = plan(node);
    own.operands.forEach((operand) => needed.add(operand));
    plans.push([node, own]);
  }
  return plans.reverse();
}

/** A function from flat tensors to new ones, for use inside `tf.tidy`. It holds no tensor between calls. */
export type FlatFunction = (operands: readonly tf.Tensor[]) => tf.Tensor[];

export function flatFunction(inputs: readonly Node[], roots: readonly Node[]): FlatFunction {
  let given: readonly tf.Tensor[] = [];
  let results: tf.Tensor[] = [];
  const plans = planNeeded(roots, (node): Lowered => {
    const at = inputs.indexOf(node);
    return at < 0 ? lower(node) : { operands: [], run: () => given[at] };
  });
  const instructions = new Map<Node, Instruction>();
  const of = (nodes: readonly Node[]): Instruction[] => nodes.map((node) => instructions.get(node)!);
  for (const [node, { operands, run }] of plans) {
    instructions.set(node, { stage: 0, operands: of(operands), run });
  }
  const handOver = (...tensors: tf.Tensor[]): void => {
    results = tensors.map((x) => tf.keep(tf.clone(x)));
  };
  const { run } = machine([...instructions.values(), { stage: 0, operands: of(roots), run: handOver }]);
  return (operands) => {
    given = operands;
    run(0);
    const copies = results.map((x) => tf.clone(x));
    tf.dispose(results);
    return copies;
  };
}

function scanKernel({ axis, reverse, step, inputs }: NodeOf<'scan'>): Instruction['run'] {
  const next = flatFunction(step.slots, step.results);
  const carries = step.results.length;
  const isSeries = inputs.map(({ axes }) => hasAxis(axes, axis));
  const sizes = step.slots.map(({ axes }) => sizeOf(axes));
  const layouts = step.slots.map(({ axes }) => [axis, ...axes]);
  const before = inputs.map(({ axes }, i) => layingOut(axes, isSeries[i] ? layouts[i] : step.slots[i].axes));
  const after = step.results.map((_, i) => layingOut(layouts[i], unionAxes(layouts[i])));
  return (...operands: tf.Tensor[]) => {
    const laid = operands.map((x, i) => before[i](x));
    const history: tf.Tensor[][] = [];
    let carried = laid.slice(0, carries);
    for (let done = 0; done < axis.size; done++) {
      const t = reverse ? axis.size - 1 - done : done;
      carried = history[t] = tf.tidy(() =>
        next(laid.map((x, i) => carried[i] ?? (isSeries[i] ? tf.slice(x, t * sizes[i], sizes[i]) : x))),
      );
    }
    return after.map((layOut, i) => layOut(tf.concat(history.map((each) => each[i]))));
  };
}
