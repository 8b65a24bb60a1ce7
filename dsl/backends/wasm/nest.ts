// A loop nest that is being written. Each value goes in the outermost loop in which it can be computed.
import type { Axis } from '../../graph/axis.js';
import { BYTES, type Heap, strideOf, type View } from './heap.js';
import { type Code, control, I32, int, type Local, memory, V128, type ValueType } from './instructions.js';
import { type Body, interleave } from './interleave.js';
import type { ModuleWriter, Routine } from './module.js';

/** Where code is being written. */
export interface Site {
  readonly module: ModuleWriter;
  readonly heap: Heap;
  readonly routine: Routine;
  /** The counters of the scans around this code, by the name of the axis that each walks. */
  readonly counters: ReadonlyMap<string, Code>;
}

/** Code that reads a value, and the number of loops that it varies in. */
export interface Value {
  readonly code: Code;
  readonly depth: number;
}

/** The innermost loop takes two elements at a time. An odd one out has code of its own, with it in both lanes. */
export type Pass = 'pair' | 'single';

/** The address of each lane of a pass: a pointer, plus a fixed offset. */
export interface Place {
  readonly pointer: Value;
  readonly offset: number;
  /** The distance in bytes from the first lane to the second. */
  readonly gap: number;
}

export interface Nest {
  readonly passes: readonly Pass[];
  /** The depth of the innermost loop's body. */
  readonly innermost: number;
  /** Code that reads a number, or a bit pattern, in both lanes. */
  literal: Heap['literal'];
  /** Adds a statement at a depth, ahead of the loop below it. */
  emit(depth: number, pass: Pass, code: Code): void;
  /** Adds a statement at an outer depth, after the loop below it. */
  emitAfter(depth: number, code: Code): void;
  /** Makes everything that is added at this outer depth from now on, and the loops below, conditional. */
  guard(depth: number, condition: Code): void;
  /** A local for statements at this depth. */
  local(depth: number, pass: Pass, type?: ValueType): Local;
  keep(depth: number, pass: Pass, code: Code, type?: ValueType): Value;
  locate(view: View, pass: Pass): Place;
  finish(): Code;
}

export const load = ({ pointer: { code }, offset, gap }: Place): Code => {
  if (gap === BYTES) return memory.load(code, offset);
  const first = memory.loadBoth(code, offset);
  return gap === 0 ? first : memory.loadSecond(code, offset + gap, first);
};

/** `value` must be cheap to repeat. */
export const store = ({ pointer: { code }, offset, gap }: Place, value: Code): Code => {
  if (gap === BYTES) return memory.store(code, offset, value);
  return [
    memory.storeLane(code, offset, value, 0),
    gap === 0 ? [] : memory.storeLane(code, offset + gap, value, 1),
  ];
};

/** The part of a view's address that the enclosing scans move. */
export const scanOffset = ({ strides }: View, { counters }: Site): Code =>
  [...counters].reduce(
    (sum, [name, counter]) =>
      strides.has(name) ? int.add(sum, int.mul(counter, int.of(strides.get(name)!))) : sum,
    int.of(0),
  );

/** The innermost loop takes `abreast` pairs in each turn. */
export function createNest(order: readonly Axis[], site: Site, abreast = 1): Nest {
  const { routine } = site;
  const innermost = Math.max(order.length, 1);
  const width = order.at(-1)?.size ?? 1;
  const outer = Array.from({ length: innermost }, () => ({
    parts: [{ condition: undefined as Code | undefined, code: [] as Code[] }],
    after: [] as Code[],
  }));
  const bodies: Record<Pass, Body> = {
    pair: { statements: [], own: [] },
    single: { statements: [], own: [] },
  };
  /** Each loop counts in bytes of a contiguous array, so the commonest address needs no product. */
  const counters: Local[] = order.map(() => routine.local(I32));
  const pointers = new Map<string, Value>();

  const emit: Nest['emit'] = (depth, pass, code) =>
    void (depth === innermost ? bodies[pass].statements : outer[depth].parts.at(-1)!.code).push(code);

  const local: Nest['local'] = (depth, pass, type = V128) => {
    const slot = routine.local(type);
    if (depth === innermost) bodies[pass].own.push([slot, type]);
    return slot;
  };

  const keep: Nest['keep'] = (depth, pass, code, type) => {
    const slot = local(depth, pass, type);
    emit(depth, pass, slot.set(code));
    return { code: slot.get, depth };
  };

  // V8 would do all of a long body's loads first, and save them on the stack in every turn.
  const loaded = new Map<Code, Code>();
  const literal: Nest['literal'] = (value) => {
    const code = site.heap.literal(value);
    if (abreast === 1) return code;
    if (!loaded.has(code)) loaded.set(code, keep(0, 'pair', code).code);
    return loaded.get(code)!;
  };

  function locate(view: View, pass: Pass): Place {
    let key = [...site.counters.keys()].map((name) => view.strides.get(name) ?? 0).join();
    const remember = (depth: number, code: Code): Value => {
      if (!pointers.has(key)) pointers.set(key, keep(depth, pass, code, I32));
      return pointers.get(key)!;
    };
    let pointer = /[1-9]/.test(key) ? remember(0, scanOffset(view, site)) : undefined;
    let [offset, gap] = [view.address, 0];
    order.forEach((axis, i) => {
      const stride = strideOf(view, axis);
      const last = i === order.length - 1;
      if (stride === 0 || axis.size === 1) return;
      if (last && pass === 'single') {
        offset += stride * (width - 1);
        pointer = { code: pointer?.code ?? int.of(0), depth: innermost };
        return;
      }
      if (last) gap = stride;
      key += ` ${i}:${stride}`;
      const step = stride === BYTES ? counters[i].get : int.mul(counters[i].get, int.of(stride / BYTES));
      pointer = remember(i + 1, pointer ? int.add(pointer.code, step) : step);
    });
    return { pointer: pointer ?? { code: int.of(0), depth: 0 }, offset, gap };
  }

  function loop(i: number, step: number, turns: number, body: Code): Code {
    if (turns === 0) return [];
    const counter = counters[i];
    const advance = counter.set(int.add(counter.get, int.of(step)));
    return [
      counter.set(int.of(0)),
      turns === 1 ? body : control.repeat([body, advance], int.ne(counter.get, int.of(step * turns))),
    ];
  }

  function pairs(i: number): Code {
    const [count, step] = [width >> 1, 2 * BYTES];
    if (count === 0) return [];
    const rest = count % abreast;
    const side = (turns: number): Code => interleave(bodies.pair, counters[i], step, turns, routine);
    return [
      loop(i, step * abreast, Math.floor(count / abreast), side(abreast)),
      rest > 0 ? [counters[i].set(int.of(step * (count - rest))), side(rest)] : [],
    ];
  }

  const finish = (): Code =>
    outer.reduceRight<Code>((inside, { parts, after }, depth) => {
      const below =
        depth === innermost - 1
          ? [pairs(depth), bodies.single.statements]
          : loop(depth, BYTES, order[depth].size, inside);
      return parts.reduceRight<Code>(
        (rest, { condition, code }) =>
          condition === undefined ? [code, rest] : control.when(condition, code, rest),
        [below, after],
      );
    }, []);

  return {
    passes: [...(width > 1 ? ['pair' as const] : []), ...(width % 2 === 1 ? ['single' as const] : [])],
    innermost,
    literal,
    emit,
    emitAfter: (depth, code) => void outer[depth].after.push(code),
    guard: (depth, condition) => void outer[depth].parts.push({ condition, code: [] }),
    local,
    keep,
    locate,
    finish,
  };
}
