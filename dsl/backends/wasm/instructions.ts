// The WebAssembly instructions that generated code uses, as functions from operands to code.

/** Bytes, nested in any way. An expression is the code that leaves its value on the stack. */
export type Code = number | readonly Code[];

export const I32 = 0x7f;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof V128;

export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
  return [...bytes, value];
}

function signed(value: number): number[] {
  const bytes = [];
  for (; value >= 64 || value < -64; value >>= 7) bytes.push((value & 127) + 128);
  return [...bytes, value & 127];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const unary =
  (opcode: Code) =>
  (x: Code): Code => [x, opcode];
const binary =
  (opcode: Code) =>
  (a: Code, b: Code): Code => [a, b, opcode];

export const int = {
  of: (value: number): Code => [0x41, signed(value | 0)],
  add: binary(0x6a),
  sub: binary(0x6b),
  mul: binary(0x6c),
  and: binary(0x71),
  eighth: (x: Code): Code => [x, 0x41, 3, 0x76],
  isZero: unary(0x45),
  ne: binary(0x47),
  lt: binary(0x48),
  le: binary(0x4c),
};

/** Two float64 lanes. A comparison gives a mask: all ones in the lanes where it holds. */
export const lanes = {
  abs: unary(simd(236)),
  neg: unary(simd(237)),
  sqrt: unary(simd(239)),
  floor: unary(simd(117)),
  add: binary(simd(240)),
  sub: binary(simd(241)),
  mul: binary(simd(242)),
  div: binary(simd(243)),
  /** b < a ? b : a, so a NaN in `a` is kept and one in `b` is not. */
  lesser: binary(simd(246)),
  /** a < b ? b : a. */
  greater: binary(simd(247)),
  eq: binary(simd(71)),
  ne: binary(simd(72)),
  lt: binary(simd(73)),
  le: binary(simd(75)),
  /** The first lane of `a` and the second of `b`. */
  merge: (a: Code, b: Code): Code => [a, b, simd(13), 0, 1, 2, 3, 4, 5, 6, 7, 24, 25, 26, 27, 28, 29, 30, 31],
  /** `x` must be cheap to repeat. */
  swap: (x: Code): Code => [x, x, simd(13), 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7],
};

/** The same register as two 64-bit words. */
export const bits = {
  not: unary(simd(77)),
  and: binary(simd(78)),
  andNot: binary(simd(79)),
  or: binary(simd(80)),
  select: (mask: Code, yes: Code, no: Code): Code => [yes, no, mask, simd(82)],
  any: unary(simd(83)),
  all: unary(simd(195)),
  add: binary(simd(206)),
  shiftLeft: (x: Code, by: number): Code => [x, int.of(by), simd(203)],
  shiftRight: (x: Code, by: number): Code => [x, int.of(by), simd(205)],
  /** The low 32 bits of a lane. */
  low: (x: Code, lane: number): Code => [x, simd(27), 2 * lane],
};

/** The address is `pointer` plus the fixed `offset`, in bytes. */
export const memory = {
  loadInt: (pointer: Code, offset: number): Code => [pointer, 0x28, 2, unsigned(offset)],
  load: (pointer: Code, offset: number): Code => [pointer, simd(0), 3, unsigned(offset)],
  loadBoth: (pointer: Code, offset: number): Code => [pointer, simd(10), 3, unsigned(offset)],
  loadSecond: (pointer: Code, offset: number, first: Code): Code => [
    pointer,
    first,
    simd(87),
    3,
    unsigned(offset),
    1,
  ],
  store: (pointer: Code, offset: number, x: Code): Code => [pointer, x, simd(11), 3, unsigned(offset)],
  storeLane: (pointer: Code, offset: number, x: Code, lane: number): Code => [
    pointer,
    x,
    simd(91),
    3,
    unsigned(offset),
    lane,
  ],
};

const [EMPTY, END] = [0x40, 0x0b];

export const control = {
  call: (index: number, ...operands: Code[]): Code => [operands, 0x10, unsigned(index)],
  when: (condition: Code, ...body: Code[]): Code => [condition, 0x04, EMPTY, body, END],
  /** Runs the body, then again for as long as the condition holds. */
  repeat: (body: Code, condition: Code): Code => [0x03, EMPTY, body, condition, 0x0d, 0, END],
};

export interface Local {
  readonly get: Code;
  /** Takes its value from the stack. */
  readonly assign: Code;
  set(value: Code): Code;
}

export function local(index: number): Local {
  const assign = [0x21, unsigned(index)];
  return { get: [0x20, unsigned(index)], assign, set: (value) => [value, assign] };
}

/** Runs the body with `counter` at from, from + step, … while it is below `to`. */
export const countUp = (counter: Local, from: Code, to: Code, step: Code, ...body: Code[]): Code => [
  counter.set(from),
  control.when(
    int.lt(counter.get, to),
    control.repeat([body, counter.set(int.add(counter.get, step))], int.lt(counter.get, to)),
  ),
];
