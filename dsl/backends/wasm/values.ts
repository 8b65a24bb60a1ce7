// The code for one element (or two) of a node, inside a loop nest.
import { type Axis, sizeOf, withoutAxes } from '../../graph/axis.js';
import { type Elementwise, isPredicate } from '../../graph/elementwise.js';
import { isMap, type Node, type NodeOf, scalarValue } from '../../graph/node.js';
import { lowerBound } from './bounds.js';
import { type Indexed, indexing } from './indexing.js';
import { bits, type Code, control, lanes, memory, V128 } from './instructions.js';
import { load, type Nest, type Pass, type Site, type Value } from './nest.js';
import type { Kernel } from './schedule.js';
import type { Storage } from './storage.js';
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

export interface Values {
  value(node: Node, pass: Pass): Value;
  /** All ones where the node is not 0. */
  mask(node: Node, pass: Pass): Value;
  indexed: Indexed;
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

  const indexed = indexing(order, nest, storage, value);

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
