// The code for one element (or two) of a node, inside a loop nest.
import { type Axis, clampIndex, sizeOf, unionAxes, withoutAxes } from '../../graph/axis.js';
import { type Elementwise, isPredicate } from '../../graph/elementwise.js';
import { constantNode, isMap, type Node, type NodeOf, scalarValue } from '../../graph/node.js';
import { layOut } from '../../graph/tensor.js';
import { lowerBound } from './bounds.js';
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
    const emit = (code: Code): void => void routine.body.push(code);
    emit(
      transcendental(fn, routine.parameters[0].get, {
        literal: heap.literal,
        local: () => routine.local(V128),
        emit,
      }),
    );
    return routine;
  });
  return control.call(index, x);
}

interface Index {
  readonly axis: Axis;
  readonly index: Node;
}

function distanceTable(view: View, indices: readonly Index[]): Node {
  const axes = unionAxes(...indices.map(({ index }) => index.axes));
  const table = new Float64Array(sizeOf(axes)).fill(2 ** 52);
  for (const { axis, index } of indices) {
    const stride = strideOf(view, axis);
    layOut(index as NodeOf<'constant'>, axes).forEach(
      (position, i) => (table[i] += clampIndex(position, axis) * stride),
    );
  }
  return constantNode(axes, table);
}

export interface Values {
  value(node: Node, pass: Pass): Value;
  /** All ones where the node is not 0. */
  mask(node: Node, pass: Pass): Value;
  /** The pointer of each lane into `view`, at the positions that the indices hold. Several must all be constant. */
  indexed(view: View, indices: readonly Index[], pass: Pass): { pointers: Value[]; offsets: number[] };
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
  const { literal } = nest;
  const tables = new Map<string, Node>();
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

  function special(fn: Transcendental, operand: Node, pass: Pass): Value {
    const x = value(operand, pass);
    const inline = pass === 'pair' && x.depth === nest.innermost && sizeOf(kernel.space) >= INLINE_FROM;
    if (!inline) return combine(pass, [x], (code) => called(fn, code, site));
    const writer = {
      literal,
      local: () => nest.local(x.depth, pass),
      emit: (code: Code) => nest.emit(x.depth, pass, code),
    };
    return combine(pass, [x], (code) => transcendental(fn, code, writer, lowerBound(operand)));
  }

  function select([condition, yes, no]: readonly Node[], pass: Pass): Value {
    if (assumed.has(condition)) return value(assumed.get(condition) ? yes : no, pass);
    if (
      isMap(condition, 'lt') &&
      isComputed(condition) &&
      [yes, no].every((each) => condition.inputs.includes(each))
    ) {
      const extreme = condition.inputs[0] === yes ? lanes.lesser : lanes.greater;
      return combine(pass, [value(no, pass), value(yes, pass)], extreme);
    }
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
    if (isTranscendental(fn)) return special(fn, inputs[0], pass);
    return combine(
      pass,
      inputs.map((input) => value(input, pass)),
      ARITHMETIC[fn]!,
    );
  }

  /** A lane's distance in bytes to the indexed element. Adding 2^52 leaves that in the low bits. */
  function distance(
    view: View,
    indices: readonly Index[],
    pass: Pass,
  ): { depth: number; of(lane: number): Code } {
    const [{ axis, index }] = indices;
    if (index.op !== 'constant') {
      const { code, depth } = combine(pass, [value(index, pass)], (code) => {
        const position = lanes.floor(lanes.lesser(lanes.greater(literal(0), code), literal(axis.size - 1)));
        return lanes.add(lanes.mul(position, literal(strideOf(view, axis))), literal(2 ** 52));
      });
      return { depth, of: (lane) => bits.low(code, lane) };
    }
    const key = indices
      .map((each) => `${each.index.id} ${each.axis.size} ${strideOf(view, each.axis)}`)
      .join();
    if (!tables.has(key)) tables.set(key, distanceTable(view, indices));
    const { pointer, offset, gap } = nest.locate(storage.read(tables.get(key)!, order), pass);
    return { depth: pointer.depth, of: (lane) => memory.loadInt(pointer.code, offset + lane * gap) };
  }

  const indexed: Values['indexed'] = (view, indices, pass) => {
    const { pointer, offset, gap } = nest.locate(
      indices.reduce((rest, { axis }) => slice(rest, axis, 0), view),
      pass,
    );
    const away = distance(view, indices, pass);
    const depth = Math.max(pointer.depth, away.depth);
    const used = pass === 'pair' && depth === nest.innermost ? [0, 1] : [0];
    return {
      pointers: used.map((lane) => nest.keep(depth, pass, int.add(pointer.code, away.of(lane)), I32)),
      offsets: used.map((lane) => offset + lane * gap),
    };
  };

  function take(node: NodeOf<'take'>, pass: Pass): Value {
    const [inner] = node.inputs;
    const takes = inner.op === 'take' && !storage.has(inner) ? [node, inner] : [node];
    const indices = takes.map(({ axis, inputs }) => ({ axis, index: inputs[1] }));
    const view = storage.read(
      takes.at(-1)!.inputs[0],
      withoutAxes(
        order,
        takes.map(({ axis }) => axis),
      ),
    );
    const { pointers, offsets } = indexed(view, indices, pass);
    return combine(pass, pointers, (first, second) => {
      const both = memory.loadBoth(first, offsets[0]);
      return second === undefined ? both : memory.loadSecond(second, offsets[1], both);
    });
  }

  const value = memoised((node, pass) => {
    if (isComputed(node)) return node.op === 'take' ? take(node, pass) : map(node as NodeOf<'map'>, pass);
    const number = scalarValue(node);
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
