// A graph as instructions. Tensors do the work on axes. The last step of a sum, the arithmetic that joins sums
// into a log density, and arithmetic on single numbers are in float64: float32 holds 100,000 only to 0.008.
import * as tf from '@tensorflow/tfjs-core';
import { sizeOf } from '../../graph/axis.js';
import type { Elementwise } from '../../graph/elementwise.js';
import type { Node, NodeOf } from '../../graph/node.js';
import { topologicalOrder } from '../../graph/traverse.js';
import { type Executable, type Graph, stageOfNodes } from '../backend.js';
import { interpretNode } from '../reference/interpret.js';
import { lower, type Lowered, planNeeded } from './lower.js';
import { type Instruction, machine } from './machine.js';
import { contraction, summingPrecisely } from './reduce.js';

/** Sums are kept in float64 while there are no more than this many side by side. */
const MOST_PRECISE_SUMS = 2 ** 13;
const JOINS: ReadonlySet<Elementwise> = new Set(['add', 'sub', 'neg', 'mul', 'div', 'select'] as const);

type Form = 'tensor' | 'float64';

interface Plan extends Lowered {
  readonly takes: Form;
  readonly gives: Form;
}

/** The sums that end in float64, and what is made of them by arithmetic that adds no elements. */
function preciseSums(order: readonly Node[]): Set<Node> {
  const precise = new Set<Node>();
  for (const node of order) {
    const size = sizeOf(node.axes);
    const passesOn = node.op === 'map' ? JOINS.has(node.fn) : node.op === 'label' || node.op === 'broadcast';
    const isPrecise = passesOn
      ? node.inputs.some((input) => precise.has(input) && sizeOf(input.axes) === size)
      : node.op === 'reduce' && node.fn === 'sum' && size <= MOST_PRECISE_SUMS;
    if (isPrecise) precise.add(node);
  }
  return precise;
}

/** Only an outer product is worth a matrix product here, since that adds up in float32. */
function planPreciseSum(node: NodeOf<'reduce'>): Plan {
  const [terms] = node.inputs;
  const product = contraction(node);
  const forms = { takes: 'tensor', gives: 'float64' } as const;
  if (!product?.isOuter) return { ...forms, operands: [terms], run: summingPrecisely(terms.axes, node.axes) };
  const finish = summingPrecisely(product.axes, node.axes);
  return { ...forms, operands: terms.inputs, run: (a, b) => finish(product.kernel(a, b)) };
}

function planNode(node: Node, precise: ReadonlySet<Node>, given: ReadonlyMap<Node, Float64Array>): Plan {
  const exact = { operands: node.inputs, takes: 'float64', gives: 'float64' } as const;
  const array = given.get(node);
  if (array) return { ...exact, run: () => array };
  if (node.op === 'reduce' && precise.has(node) && !precise.has(node.inputs[0])) return planPreciseSum(node);
  if (precise.has(node) || node.op === 'constant' || (node.op === 'map' && node.axes.length === 0)) {
    return { ...exact, run: (...operands: Float64Array[]) => interpretNode(node, operands) as Float64Array };
  }
  return { ...lower(node), takes: 'tensor', gives: 'tensor' };
}

const CONVERT: Record<Form, Instruction['run']> = {
  tensor: (values: Float64Array) => tf.tensor1d(new Float32Array(values)),
  float64: (x: tf.Tensor) => new Float64Array(x.dataSync()),
};

export function buildExecutable(graph: Graph): Executable {
  const order = topologicalOrder(graph.outputs);
  const [stageOf, precise] = [stageOfNodes(order, graph), preciseSums(order)];
  const given = new Map(graph.stages.flat().map((input) => [input, new Float64Array(sizeOf(input.axes))]));
  const outputs = graph.outputs.map(({ axes }) => new Float64Array(sizeOf(axes)));

  const instructions: Instruction[] = [];
  const made = { tensor: new Map<Node, Instruction>(), float64: new Map<Node, Instruction>() };
  const emit = (node: Node, operands: Instruction[], run: Instruction['run']): Instruction => {
    instructions.push({ stage: stageOf.get(node)!, operands, run });
    return instructions[instructions.length - 1];
  };
  const inForm = (node: Node, form: Form): Instruction => {
    if (!made[form].has(node)) {
      const other = made[form === 'tensor' ? 'float64' : 'tensor'].get(node)!;
      made[form].set(
        node,
        node.op === 'constant' ? emit(node, [], lower(node).run) : emit(node, [other], CONVERT[form]),
      );
    }
    return made[form].get(node)!;
  };
  for (const [node, plan] of planNeeded(graph.outputs, (each) => planNode(each, precise, given))) {
    const operands = plan.operands.map((operand) => inForm(operand, plan.takes));
    const instruction = emit(node, operands, plan.run);
    made[plan.gives].set(node, instruction);
    graph.outputs.forEach((output, i) => {
      if (output !== node) return;
      emit(node, [instruction], (value: tf.Tensor | Float64Array) =>
        outputs[i].set(value instanceof Float64Array ? value : value.dataSync()),
      );
    });
  }
  const { run, clear } = machine(instructions);
  return { inputs: [...given.values()], outputs, run, dispose: clear };
}
