// From a graph to the kernels that compute it, scans included.
import { coversAxes, freshAxis, hasAxis, sizeOf, withoutAxes } from '../../graph/axis.js';
import { mapNode, type Node, type NodeOf } from '../../graph/node.js';
import { topologicalOrder } from '../../graph/traverse.js';
import { copy } from './copy.js';
import { strideOf, type View } from './heap.js';
import { type Code, control, I32, int } from './instructions.js';
import { kernelCode } from './kernel.js';
import { choleskyCode, solveCode } from './linear-algebra.js';
import type { Site } from './nest.js';
import { isRoutine, isView, type Kernel, schedule } from './schedule.js';
import { createStorage, renamed, slice, type Storage } from './storage.js';

/** A kernel whose code is yet to be written. The kernels of a graph must be written in their order. */
export interface Pending {
  readonly kernel: Kernel;
  write(site: Site): Code;
}

export interface Task {
  readonly inputs: Iterable<readonly [Node, View]>;
  /** Each output, and the memory that it must be left in. */
  readonly outputs: readonly (readonly [Node, View])[];
  stages(order: readonly Node[]): (node: Node) => number;
}

/** A loop over fewer elements is seldom the innermost. */
const SHORTEST_INNER = 8;

const isPlaceable = (node: Node, { placed }: Storage): boolean =>
  node.inputs.length > 0 && !isView(node) && !isRoutine(node) && !placed.has(node);

/** Operands are computed straight into their parts. Returns the writer of the code that copies any that cannot be. */
function layJoin(node: NodeOf<'join'>, storage: Storage): (site: Site) => Code {
  const { axis, parts, inputs } = node;
  const others = withoutAxes(node.axes, [axis]);
  const whole = storage.write(node, sizeOf(others) < SHORTEST_INNER ? [...others, axis] : [axis, ...others]);
  const copies: ((site: Site) => Code)[] = [];
  let { address } = whole;
  inputs.forEach((input, i) => {
    const view = renamed({ ...whole, address }, [axis], [parts[i]]);
    const axes = [parts[i], ...others];
    address += parts[i].size * strideOf(whole, axis);
    if (isPlaceable(input, storage) && coversAxes(input.axes, axes)) storage.placed.set(input, view);
    else copies.push((site) => copy(storage.read(input), view, axes, site));
  });
  return (site) => copies.map((write) => write(site));
}

export function plan({ inputs, outputs, stages }: Task, { heap }: Pick<Site, 'heap'>): Pending[] {
  const storage = createStorage(heap, inputs);
  // A kernel writes an output straight into its place. Anything else is copied there.
  const roots = outputs.map(([output, view]) => {
    const transposed = output.op === 'broadcast' && output.inputs[0].axes.length === output.axes.length;
    const node = transposed ? output.inputs[0] : output;
    const root = isPlaceable(node, storage) ? node : mapNode('detach', node);
    storage.placed.set(root, view);
    return root;
  });
  const order = topologicalOrder(roots);
  const joins = new Map(
    order.filter((node) => node.op === 'join').map((node) => [node, layJoin(node, storage)]),
  );
  return schedule(order, roots, stages(order)).map((kernel) => ({
    kernel,
    write(site) {
      const [node] = kernel.results;
      if (node.op === 'cholesky') return choleskyCode(node, storage, site);
      if (node.op === 'solve') return solveCode(node, storage, site);
      if (node.op === 'join') return joins.get(node)!(site);
      if (node.op !== 'scan') return kernelCode(kernel, storage, site);
      return scanCode(
        node,
        order.filter((each) => each.op === 'result' && each.inputs[0] === node) as NodeOf<'result'>[],
        storage,
        site,
      );
    },
  }));
}

/** Each carry has one more row than there are steps. A step reads one row and writes the next, in place. */
function scanCode(
  node: NodeOf<'scan'>,
  results: readonly NodeOf<'result'>[],
  storage: Storage,
  site: Site,
): Code {
  const { axis, reverse, step } = node;
  const time = freshAxis('time', axis.size + 1);
  const histories = step.results.map((_, i) => site.heap.allocate([time, ...step.slots[i].axes]));
  const fromRow = (history: View, row: number): View => ({
    ...history,
    address: history.address + row * strideOf(history, time),
  });
  const [before, after] = reverse ? [1, 0] : [0, 1];
  const slots = step.slots.map((slot, i): [Node, View] => {
    if (i < histories.length) return [slot, fromRow(histories[i], before)];
    const view = storage.read(node.inputs[i], [axis, ...slot.axes]);
    return [slot, hasAxis(node.inputs[i].axes, axis) ? renamed(view, [axis], [time]) : view];
  });
  const start = histories.map((history, i) =>
    copy(
      storage.read(node.inputs[i]),
      slice(history, time, reverse ? axis.size : 0),
      step.slots[i].axes,
      site,
    ),
  );
  const counter = site.routine.local(I32);
  const inside = { ...site, counters: new Map([...site.counters, [time.name, counter.get]]) };
  const outputs = step.results.map((result, i) => [result, fromRow(histories[i], after)] as const);
  const body = plan({ inputs: slots, outputs, stages: () => () => 0 }, site).map(({ write }) =>
    write(inside),
  );
  for (const result of results)
    storage.placed.set(result, renamed(fromRow(histories[result.index], after), [time], [axis]));
  const [first, increment, end] = reverse ? [axis.size - 1, -1, -1] : [0, 1, axis.size];
  return [
    start,
    counter.set(int.of(first)),
    control.repeat(
      [body, counter.set(int.add(counter.get, int.of(increment)))],
      int.ne(counter.get, int.of(end)),
    ),
  ];
}
