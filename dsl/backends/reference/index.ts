import { sizeOf } from '../../graph/axis.js';
import type { Node } from '../../graph/node.js';
import { topologicalOrder } from '../../graph/traverse.js';
import { type Backend, stageOfNodes } from '../backend.js';
import { interpretNode, type Value } from './interpret.js';

/** A plain float64 interpreter: slow, and the oracle for the other back ends. */
export const reference: Backend = {
  name: 'reference',
  build(graph) {
    const order = topologicalOrder(graph.outputs).filter((node) => node.op !== 'input');
    const stageOf = stageOfNodes(order, graph);
    const values = new Map<Node, Value>();
    const inputs = graph.stages.flat().map((input) => {
      const array = new Float64Array(sizeOf(input.axes));
      values.set(input, array);
      return array;
    });
    const outputs = graph.outputs.map((output) => new Float64Array(sizeOf(output.axes)));
    return {
      inputs,
      outputs,
      run(from) {
        for (const node of order) {
          if (values.has(node) && stageOf.get(node)! < from) continue;
          values.set(
            node,
            interpretNode(
              node,
              node.inputs.map((input) => values.get(input)!),
            ),
          );
        }
        graph.outputs.forEach((output, i) => outputs[i].set(values.get(output) as Float64Array));
      },
      dispose() {},
    };
  },
};
