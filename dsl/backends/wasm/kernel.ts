// The code of one fused loop nest: what it stores, reduces and scatters.
import { type Axis, commonAxes, hasAxis, withoutAxes } from '../../graph/axis.js';
import type { Node, NodeOf } from '../../graph/node.js';
import type { View } from './heap.js';
import { bits, type Code, int, lanes, memory, V128 } from './instructions.js';
import { loopOrder } from './loop-order.js';
import { createNest, load, type Site, store } from './nest.js';
import type { Kernel } from './schedule.js';
import type { Storage } from './storage.js';
import { createValues, maximum } from './values.js';

const REDUCTIONS = {
  sum: { identity: 0, combine: lanes.add },
  max: { identity: -Infinity, combine: maximum },
};

/** Copies a view, or a number, into another view. */
export function copy(from: View | number, to: View, axes: readonly Axis[], site: Site): Code {
  const nest = createNest(
    axes.toSorted((a, b) => to.strides.get(b.name)! - to.strides.get(a.name)!),
    site,
  );
  for (const pass of nest.passes) {
    const code = typeof from === 'number' ? site.heap.literal(from) : load(nest.locate(from, pass));
    const kept = nest.keep(nest.innermost, pass, code);
    nest.emit(nest.innermost, pass, store(nest.locate(to, pass), kept.code));
  }
  return nest.finish();
}

export function kernelCode(kernel: Kernel, storage: Storage, site: Site): Code {
  const order = loopOrder(kernel, storage);
  const nest = createNest(order, site);
  const { innermost, passes } = nest;
  const { value, mask, indexed, assume } = createValues(kernel, order, nest, storage, site);
  const { literal } = site.heap;
  const before: Code[] = [];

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

  function reduce({ fn, over, axes, inputs: [operand] }: NodeOf<'reduce'>, target: View): void {
    const { identity, combine } = REDUCTIONS[fn];
    const depth = order.findLastIndex((each) => !hasAxis(over, each)) + 1;
    const writtenOnce =
      depth < innermost && depth < guardDepth && commonAxes(order.slice(0, depth), over).length === 0;
    if (!writtenOnce) before.push(copy(identity, target, axes, site));
    if (depth === innermost) {
      for (const pass of passes) {
        const place = nest.locate(target, pass);
        nest.emit(
          depth,
          pass,
          store(place, nest.keep(depth, pass, combine(load(place), value(operand, pass).code)).code),
        );
      }
      return;
    }
    // The loops below the result's last axis add up in a register, whose two lanes are combined at the end.
    const total = site.routine.local(V128);
    const place = nest.locate(target, passes[0]);
    nest.emit(depth, passes[0], total.set(literal(identity)));
    for (const pass of passes) {
      const { code } = value(operand, pass);
      const term = pass === 'single' && fn === 'sum' ? lanes.merge(code, literal(0)) : code;
      nest.emit(innermost, pass, total.set(combine(total.get, term)));
    }
    nest.emitAfter(depth, [
      total.set(combine(lanes.swap(total.get), total.get)),
      writtenOnce ? [] : total.set(combine(load(place), total.get)),
      store(place, total.get),
    ]);
  }

  function scatter({ axis, axes, inputs: [operand, index] }: NodeOf<'scatter'>, target: View): void {
    before.push(copy(0, target, axes, site));
    for (const pass of passes) {
      const { pointers, offsets } = indexed(target, axis, index, pass);
      const { code } = value(operand, pass);
      // One lane after the other, since both may go to the same place.
      for (const lane of pass === 'pair' ? [0, 1] : [0]) {
        const [pointer, offset] = [(pointers[lane] ?? pointers[0]).code, offsets[lane] ?? offsets[0]];
        nest.emit(
          innermost,
          pass,
          memory.storeLane(pointer, offset, lanes.add(memory.loadBoth(pointer, offset), code), lane),
        );
      }
    }
  }

  // Operands first, so that a long chain does not become a deep recursion.
  if (kernel.guards.length === 0) {
    for (const node of [...kernel.members].reverse())
      if (isEager(node)) passes.forEach((pass) => value(node, pass));
  }
  for (const node of kernel.results) {
    if (node.op === 'reduce') reduce(node, storage.write(node, order));
    else if (node.op === 'scatter') scatter(node, storage.write(node, withoutAxes(order, [node.axis])));
    else pointwise(node, storage.write(node, order));
  }
  return [before, nest.finish()];
}

const isEager = (node: Node): boolean =>
  node.op === 'map' && (node.fn === 'add' || node.fn === 'mul' || node.fn === 'select');
