// Sums and maxima inside a loop nest. A sum of logarithms is run as a product, whose logarithm is taken only
// when it is about to leave a safe range, and at the end.
import { type Axis, commonAxes, hasAxis, sizeOf } from '../../graph/axis.js';
import { isMap, mapNode, type Node, type NodeOf, scalarNode, scalarValue } from '../../graph/node.js';
import { copy, fill } from './copy.js';
import type { View } from './heap.js';
import { bits, type Code, control, int, lanes, V128 } from './instructions.js';
import { load, type Nest, type Pass, type Site, store } from './nest.js';
import type { Kernel } from './schedule.js';
import { called, maximum, type Values } from './values.js';

/** A kernel's loops as they are being written, with the code that runs before and after them. */
export interface Loops {
  readonly order: readonly Axis[];
  readonly nest: Nest;
  readonly values: Values;
  readonly site: Site;
  /** The loops from this depth down may be skipped. */
  readonly guardDepth: number;
  readonly before: Code[];
  readonly after: Code[];
}

const REDUCTIONS = {
  sum: { identity: 0, combine: lanes.add },
  max: { identity: -Infinity, combine: maximum },
};

/** For log1p the running value is the product minus 1, which keeps the digits of small terms. */
const PRODUCTS = {
  log: { one: 1, lowest: 2 ** -500, times: lanes.mul },
  log1p: { one: 0, lowest: -0.99, times: (a: Code, b: Code) => lanes.add(lanes.mul(a, b), lanes.add(a, b)) },
};
const HIGHEST = 2 ** 500;
const FEWEST_FACTORS = 8;

export interface Logs {
  readonly fn: keyof typeof PRODUCTS;
  /** The argument of the logarithm, or what makes it 0 where the term is left out. */
  readonly factor: Node;
  /** The nodes that then need not be computed. */
  readonly path: readonly Node[];
}

/** The logarithms that a node adds up, if the kernel has no other use for them. */
export function logsOf(sum: Node, { members, results }: Kernel): Logs | undefined {
  if (sum.op !== 'reduce' || sum.fn !== 'sum' || sizeOf(sum.over) < FEWEST_FACTORS) return undefined;
  const find = (node: Node, reader: Node): Logs | undefined => {
    if (node.op !== 'map' || !members.has(node) || results.includes(node)) return undefined;
    if ([...members].some((other) => other !== reader && other.inputs.includes(node))) return undefined;
    if (node.fn === 'log' || node.fn === 'log1p')
      return { fn: node.fn, factor: node.inputs[0], path: [node] };
    const zero = node.inputs.findLastIndex((input) => scalarValue(input) === 0);
    const inner = isMap(node, 'select') && zero > 0 ? find(node.inputs[3 - zero], node) : undefined;
    if (!inner) return undefined;
    const operands = node.inputs.with(zero, scalarNode(PRODUCTS[inner.fn].one)).with(3 - zero, inner.factor);
    return { fn: inner.fn, factor: mapNode('select', ...operands), path: [node, ...inner.path] };
  };
  return find(sum.inputs[0], sum);
}

/** A value that the loops update, in a register or in memory. `set` takes code that is cheap to repeat. */
interface Cell {
  readonly get: Code;
  set(value: Code): Code;
}

export function reduce(node: NodeOf<'reduce'>, logs: Logs | undefined, target: View, loops: Loops): void {
  const { order, nest, values, site, guardDepth, before, after } = loops;
  const { innermost, passes } = nest;
  const { literal } = site.heap;
  const { identity, combine } = REDUCTIONS[node.fn];
  const one = logs && PRODUCTS[logs.fn].one;
  const log = (x: Code): Code => called(logs!.fn, x, site);
  const scratch = site.routine.local(V128);

  function update(term: Code, total: Cell, product?: Cell): Code {
    const add = (value: Code): Code => [scratch.set(combine(total.get, value)), total.set(scratch.get)];
    if (!logs || !product) return add(term);
    const { lowest, times } = PRODUCTS[logs.fn];
    const safe = bits.and(lanes.lt(literal(lowest), scratch.get), lanes.lt(scratch.get, literal(HIGHEST)));
    return [
      scratch.set(times(product.get, term)),
      control.when(
        int.isZero(bits.all(safe)),
        add(lanes.add(log(product.get), log(term))),
        scratch.set(literal(one!)),
      ),
      product.set(scratch.get),
    ];
  }

  const termOf = (pass: Pass): Code => values.value(logs?.factor ?? node.inputs[0], pass).code;
  const depth = order.findLastIndex((each) => !hasAxis(node.over, each)) + 1;
  const writtenOnce =
    depth < innermost && depth < guardDepth && commonAxes(order.slice(0, depth), node.over).length === 0;
  if (!writtenOnce) before.push(copy(identity, target, node.axes, site));

  if (depth === innermost) {
    const products = logs && site.heap.allocate(commonAxes(order, node.axes));
    if (products) {
      before.push(copy(one!, products, node.axes, site));
      after.push(
        fill(target, node.axes, [target, products], (total, product) => lanes.add(total, log(product)), site),
      );
    }
    for (const pass of passes) {
      const inMemory = (view: View): Cell => {
        const place = nest.locate(view, pass);
        return { get: load(place), set: (value) => store(place, value) };
      };
      nest.emit(depth, pass, update(termOf(pass), inMemory(target), products && inMemory(products)));
    }
    return;
  }

  // The loops below the result's last axis add up in a register, whose two lanes are combined at the end.
  const [total, product] = [site.routine.local(V128), logs && site.routine.local(V128)];
  const place = nest.locate(target, passes[0]);
  nest.emit(depth, passes[0], [total.set(literal(identity)), product?.set(literal(one!)) ?? []]);
  for (const pass of passes) {
    const once = pass === 'single' && node.fn === 'sum';
    const term = once
      ? nest.keep(innermost, pass, lanes.merge(termOf(pass), literal(one ?? 0))).code
      : termOf(pass);
    nest.emit(innermost, pass, update(term, total, product));
  }
  nest.emitAfter(depth, [
    product ? total.set(lanes.add(total.get, log(product.get))) : [],
    total.set(combine(lanes.swap(total.get), total.get)),
    writtenOnce ? [] : total.set(combine(load(place), total.get)),
    store(place, total.get),
  ]);
}
