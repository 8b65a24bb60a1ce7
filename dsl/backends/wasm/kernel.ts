// The code of one fused loop nest: what it stores, reduces and scatters.
import { axis, hasAxis, withoutAxes } from '../../graph/axis.js';
import type { Node, NodeOf } from '../../graph/node.js';
import { copy } from './copy.js';
import type { View } from './heap.js';
import { bits, type Code, int, lanes, memory } from './instructions.js';
import { loopOrder, pairsAbreast } from './loop-order.js';
import { createNest, type Site, store } from './nest.js';
import { logsOf, reduce } from './reduce.js';
import type { Kernel } from './schedule.js';
import type { Storage } from './storage.js';
import { createValues } from './values.js';

const LANES = axis('lane', 2);

export function kernelCode(kernel: Kernel, storage: Storage, site: Site): Code {
  const order = loopOrder(kernel, storage);
  const nest = createNest(order, site, pairsAbreast(kernel, order));
  const { innermost, passes } = nest;
  const values = createValues(kernel, order, nest, storage, site);
  const { value, mask, indexed, assume } = values;
  const [before, after]: Code[][] = [[], []];

  let guardDepth = Infinity;
  for (const { condition, holds } of kernel.guards) {
    if (hasAxis(condition.axes, order[innermost - 1])) continue;
    const { code, depth } = mask(condition, passes[0]);
    nest.guard(depth, holds ? bits.any(code) : int.isZero(bits.any(code)));
    assume(condition, holds);
    guardDepth = Math.min(guardDepth, depth);
  }

  function pointwise(node: Node, target: View): void {
    for (const pass of passes)
      nest.emit(innermost, pass, store(nest.locate(target, pass), value(node, pass).code));
  }

  function scatter({ axis, axes, inputs: [operand, index] }: NodeOf<'scatter'>, target: View): void {
    before.push(copy(0, target, axes, site));
    for (const pass of passes) {
      const { pointers, offsets } = indexed(target, [{ axis, index }], pass);
      const { code } = value(operand, pass);
      // One lane after the other, since both may go to the same place.
      const updates = (pass === 'pair' ? [0, 1] : [0]).map((lane) => {
        const [pointer, offset] = [(pointers[lane] ?? pointers[0]).code, offsets[lane] ?? offsets[0]];
        return memory.storeLane(pointer, offset, lanes.add(memory.loadBoth(pointer, offset), code), lane);
      });
      nest.emit(innermost, pass, updates);
    }
  }

  const loops = { order, nest, values, site, guardDepth, before, after };
  const products = new Map(kernel.results.map((node) => [node, logsOf(node, kernel)]));
  const multiplied = new Set([...products.values()].flatMap((logs) => logs?.path ?? []));
  // Operands first, so that a long chain does not become a deep recursion.
  if (kernel.guards.length === 0) {
    for (const node of [...kernel.members].reverse())
      if (isEager(node) && !multiplied.has(node)) passes.forEach((pass) => value(node, pass));
  }
  function write(node: Node): void {
    if (node.op === 'reduce') reduce(node, products.get(node), storage.write(node, order), loops);
    else if (node.op === 'scatter') scatter(node, storage.write(node, withoutAxes(order, [node.axis])));
    else pointwise(node, storage.write(node, order));
  }
  // A running product ends in a branch. V8 would put off until after it all the arithmetic that it can, and save
  // the operands on the stack meanwhile. So those come last, and a store makes each term be computed before.
  const last = kernel.results.filter((node) => products.get(node));
  kernel.results.filter((node) => !last.includes(node)).forEach(write);
  if (last.length > 0 && passes[0] === 'pair') {
    const { address } = site.heap.allocate([LANES]);
    for (const node of kernel.results.filter(({ op }) => op === 'reduce')) {
      const term = value(products.get(node)?.factor ?? node.inputs[0], 'pair');
      nest.emit(innermost, 'pair', memory.store(int.of(0), address, term.code));
    }
  }
  last.forEach(write);
  return [before, nest.finish(), after];
}

const isEager = (node: Node): boolean =>
  node.op === 'map' && (node.fn === 'add' || node.fn === 'mul' || node.fn === 'select');
