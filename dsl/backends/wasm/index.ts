import { lowerSpecialFunctions } from '../../compile/lower.js';
import { simplify } from '../../compile/simplify.js';
import { sizeOf } from '../../graph/axis.js';
import type { Node } from '../../graph/node.js';
import { type Backend, type Graph, stageOfNodes } from '../backend.js';
import { type Pending, plan } from './generate.js';
import { createHeap, type Heap, type View } from './heap.js';
import { control, I32, int } from './instructions.js';
import { moduleWriter, type Routine } from './module.js';

// V8 optimises a function once it has run for a while, and only for its next call. So a large kernel has a
// function of its own, and small ones share a function up to a size that is still quick to compile.
const LARGE_KERNEL = 1024;
const MOST_LOCALS = 200;

/** Folds and chains compile the same graph on other data, which gives the same bytes and so optimised code. */
const recentModules = new Map<string, WebAssembly.Module>();
const MOST_MODULES = 64;

function compileModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  let key = '';
  for (let i = 0; i < bytes.length; i += 4096) key += String.fromCharCode(...bytes.subarray(i, i + 4096));
  const compiled = recentModules.get(key) ?? new WebAssembly.Module(bytes);
  recentModules.delete(key);
  recentModules.set(key, compiled);
  if (recentModules.size > MOST_MODULES) recentModules.delete(recentModules.keys().next().value!);
  return compiled;
}

/** A module whose `run(from)` runs the kernels of that stage and of later ones. */
function assemble(pending: readonly Pending[], heap: Heap): Uint8Array<ArrayBuffer> {
  const module = moduleWriter();
  const entry = module.routine([I32]);
  let open: { routine: Routine; stage: number } | undefined;
  for (const { kernel, write } of pending) {
    const large = sizeOf(kernel.space) >= LARGE_KERNEL;
    if (large || open?.stage !== kernel.stage || open.routine.localCount() > MOST_LOCALS) {
      open = { routine: module.routine([]), stage: kernel.stage };
      entry.body.push(
        control.when(int.le(entry.parameters[0].get, int.of(kernel.stage)), control.call(open.routine.index)),
      );
    }
    open.routine.body.push(write({ module, heap, routine: open.routine, counters: new Map() }));
    if (large) open = undefined;
  }
  return module.finish(entry);
}

/** Fused float64 loops with two-lane SIMD, generated at run time. Running allocates nothing. */
export const wasm: Backend = {
  name: 'wasm',
  build(graph: Graph) {
    const heap = createHeap();
    const place = (node: Node): [Node, View] => [node, heap.allocate(node.axes)];
    const inputs = graph.stages.flat().map(place);
    const outputs = graph.outputs.map(place);
    const lowered = lowerSpecialFunctions(graph.outputs);
    const roots = lowered.every((root, i) => root === graph.outputs[i]) ? lowered : simplify(lowered);
    const pending = plan(
      {
        inputs,
        outputs: roots.map((root, i) => [root, outputs[i][1]]),
        stages(order) {
          const stageOf = stageOfNodes(order, graph);
          return (node) => stageOf.get(node)!;
        },
      },
      { heap },
    );
    const compiled = compileModule(assemble(pending, heap));
    const memory = heap.create();
    const run = new WebAssembly.Instance(compiled, { env: { memory } }).exports.run as (from: number) => void;
    const arrayOf = ([{ axes }, { address }]: [Node, View]): Float64Array =>
      new Float64Array(memory.buffer, address, sizeOf(axes));
    let started = false;
    return {
      inputs: inputs.map(arrayOf),
      outputs: outputs.map(arrayOf),
      run(from) {
        run(started ? from : -1);
        started = true;
      },
      dispose() {},
    };
  },
};
