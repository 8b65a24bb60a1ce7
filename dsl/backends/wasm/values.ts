// The code for one element (or two) of a node, inside a loop nest.
import { type Axis, sizeOf, withoutAxes } from '../../graph/axis.js';
import { type Elementwise, isPredicate } from '../../graph/elementwise.js';
import { type Node, type NodeOf, scalarValue } from '../../graph/node.js';
import { strideOf, type View } from './heap.js';
import { bits, type Code, control, I32, int, lanes, memory, V128 } from './instructions.js';
import { load, type Nest, type Pass, type Site, type Value } from './nest.js';
import type { Kernel } from './schedule.js';
import { slice, type Storage } from './storage.js';
import { isTranscendental, type Transcendental, transcendental } from './vector-math.js';

/** In smaller loops exp and log are called, not written out, which keeps modules quick to compile. */
const INLINE_FROM = 32;

/** The larger of two values, or NaN if either is. `b` must be cheap to repeat. */
export const maximum = (a: Code, b: Code): Code => bits.or(lanes.greater(a, b), lanes.ne(b, b));

const ARITHMETIC: Partial<Record<Elementwise, (a: Code, b: Code) => Code>> = {
  neg: lanes.neg,
  abs: lanes.abs,
  floor: lanes.floor,
  sqrt: lanes.sqrt,
  add: lanes.add,
  sub: lanes.sub,
  mul: lanes.mul,
  div: lanes.div,
  max: maximum,
  min: (a, b) => bits.or(lanes.lesser(a, b), lanes.ne(b, b)),
};

/** A call of the module's one copy of the function. */
export function called(fn: Transcendental, x: Code, { module, heap }: Site): Code {
  const index = module.shared(fn, () => {
    const routine = module.routine([V128], [V128]);
    routine.body.push(transcendental(fn, routine.parameters[0].get, routine, heap));
    return routine;
  });
  return control.call(index, x);
}

export interface Values {
  value(node: Node, pass: Pass): Value;
  /** All ones where the node is not 0. */
  mask(node: Node, pass: Pass): Value;
  /** The pointer of each lane into `view`, at the position on `axis` that `index` holds. */
  indexed(view: View, axis: Axis, index: Node, pass: Pass): { pointers: Value[]; offsets: number[] };
  /** Tells later code that a condition is known. */
  assume(condition: Node, holds: boolean): void;
}

export function createValues(
  kernel: Kernel,
  order: readonly Axis[],
  nest: Nest,
  storage: Storage,
  site: Site,
): Values {
  const { literal } = site.heap;
  const assumed = new Map<Node, boolean>();
  const isComputed = (node: Node): boolean => kernel.members.has(node) || !storage.has(node);
  const isCondition = (node: Node): boolean => isComputed(node) && node.op === 'map' && isPredicate(node.fn);

  /** Values outside the innermost loop serve both passes. */
  function memoised(compute: (node: Node, pass: Pass) => Value): (node: Node, pass: Pass) => Value {
    const known = { pair: new Map<Node, Value>(), single: new Map<Node, Value>() };
    return (node, pass) => {
      const found = known[pass].get(node) ?? compute(node, pass);
      for (const each of found.depth === nest.innermost ? [pass] : nest.passes) known[each].set(node, found);
      return found;
    };
  }

  const combine = (pass: Pass, operands: Value[], write: (...operands: Code[]) => Code): Value =>
    nest.keep(
      Math.max(...operands.map(({ depth }) => depth)),
      pass,
      write(...operands.map(({ code }) => code)),
    );

  function special(fn: Transcendental, x: Value, pass: Pass): Value {
    const inline = pass === 'pair' && x.depth === nest.innermost && sizeOf(kernel.space) >= INLINE_FROM;
    return combine(pass, [x], (code) =>
      inline ? transcendental(fn, code, site.routine, site.heap) : called(fn, code, site),
    );
  }

  function select([condition, yes, no]: readonly Node[], pass: Pass): Value {
    if (assumed.has(condition)) return value(assumed.get(condition) ? yes : no, pass);
    const chosen = mask(condition, pass);
    if (scalarValue(no) === 0) return combine(pass, [value(yes, pass), chosen], bits.and);
    if (scalarValue(yes) === 0) return combine(pass, [value(no, pass), chosen], bits.andNot);
    // A lane of all ones is a NaN.
    if (Number.isNaN(scalarValue(yes))) return combine(pass, [value(no, pass), chosen], bits.or);
    return combine(pass, [chosen, value(yes, pass), value(no, pass)], bits.select);
  }

  function map(node: NodeOf<'map'>, pass: Pass): Value {
    const { fn, inputs } = node;
    if (fn === 'detach') return value(inputs[0], pass);
    if (fn === 'select') return select(inputs, pass);
    if (isPredicate(fn)) return combine(pass, [mask(node, pass)], (code) => bits.and(code, literal(1)));
    const operands = inputs.map((input) => value(input, pass));
    return isTranscendental(fn) ? special(fn, operands[0], pass) : combine(pass, operands, ARITHMETIC[fn]!);
  }

  const indexed: Values['indexed'] = (view, axis, index, pass) => {
    const { pointer, offset, gap } = nest.locate(slice(view, axis, 0), pass);
    // Adding 2^52 to a whole number leaves it in the low bits.
    const position = combine(pass, [value(index, pass)], (code) =>
      lanes.add(
        lanes.floor(lanes.lesser(lanes.greater(literal(0), code), literal(axis.size - 1))),
        literal(2 ** 52),
      ),
    );
    const depth = Math.max(pointer.depth, position.depth);
    const used = pass === 'pair' && depth === nest.innermost ? [0, 1] : [0];
    const address = (lane: number): Code =>
      int.add(pointer.code, int.mul(bits.low(position.code, lane), int.of(strideOf(view, axis))));
    return {
      pointers: used.map((lane) => nest.keep(depth, pass, address(lane), I32)),
      offsets: used.map((lane) => offset + lane * gap),
    };
  };

  function take({ axis, inputs: [source, index] }: NodeOf<'take'>, pass: Pass): Value {
    const { pointers, offsets } = indexed(
      storage.read(source, withoutAxes(order, [axis])),
      axis,
      index,
      pass,
    );
    return combine(pass, pointers, (first, second) => {
      const both = memory.loadBoth(first, offsets[0]);
      return second === undefined ? both : memory.loadSecond(second, offsets[1], both);
    });
  }

  const value = memoised((node, pass) => {
    if (isComputed(node)) return node.op === 'take' ? take(node, pass) : map(node as NodeOf<'map'>, pass);
    const number = scalarValue(node);
    // Numbers are loaded where they are used, which costs no register.
    if (number !== undefined) return { code: literal(number), depth: 0 };
    const place = nest.locate(storage.read(node, order), pass);
    return nest.keep(place.pointer.depth, pass, load(place));
  });

  const mask = memoised((node, pass): Value => {
    if (!isCondition(node)) return combine(pass, [value(node, pass)], (code) => lanes.ne(code, literal(0)));
    const { fn, inputs } = node as NodeOf<'map'>;
    if (fn === 'lt' || fn === 'le' || fn === 'eq')
      return combine(
        pass,
        inputs.map((input) => value(input, pass)),
        lanes[fn],
      );
    return combine(
      pass,
      inputs.map((input) => mask(input, pass)),
      bits[fn as 'not' | 'and' | 'or'],
    );
  });

  return { value, mask, indexed, assume: (condition, holds) => void assumed.set(condition, holds) };
}
