// exp and log on two lanes, to within a few units in the last place.
import type { Heap } from './heap.js';
import { bits, type Code, control, int, lanes, type Local } from './instructions.js';

const { add, sub, mul, div, eq, lt, le, lesser, greater } = lanes;

const TWO_52 = 2 ** 52;
/** log 2 in two parts. The first has 32 bits, so its products with an exponent are exact. */
const LOG_TWO_HIGH = Math.floor(Math.LN2 * 2 ** 32) / 2 ** 32;
const LOG_TWO_LOW = Math.LN2 - LOG_TWO_HIGH + 2.3190468138462996e-17;
const SMALLEST_NORMAL = 2 ** -1022;
const BIAS = TWO_52 + 1023;
/** (2 atanh(s) / s − 2) / s² in s², for |s| < 0.172: the Taylor series, levelled to an error of 3e-16. */
const ATANH_SERIES = [
  0.666666666666667, 0.39999999999899505, 0.28571428625975487, 0.2222221113479508, 0.18182889125261723,
  0.15331721600556042, 0.14616449685043406,
];
const ONE_BITS = 0x3ff0000000000000n;
const ROOT_HALF_BITS = 0x3fe6a09e667f3bcdn;

/** Where a function's statements go. */
export interface Writer {
  literal: Heap['literal'];
  local(): Local;
  emit(statement: Code): void;
}

interface Scratch extends Writer {
  /** The operand is known not to be below this. */
  least: number;
  variable(value: Code): Local;
  /** Computes a value once, and returns the code that reads it. */
  keep(value: Code): Code;
}

const horner = ({ literal, keep }: Scratch, coefficients: readonly number[], x: Code): Code =>
  coefficients.map(literal).reduceRight((sum, c) => keep(add(mul(sum, x), c)));

/** e^x = 2^k (1 + q), with q from the [6/6] Padé approximant. Results below 4e-308 become 0. */
function exponential(scratch: Scratch, x: Code, minusOne: boolean): Code {
  const { literal, keep } = scratch;
  // Adding this rounds to a whole number, and leaves the exponent field of 2^(k − 1) in the low bits.
  const rounder = literal(1.5 * TWO_52 + 1022);
  const clamped = keep(lesser(greater(x, literal(-708.4)), literal(710.2)));
  const rounded = keep(add(mul(clamped, literal(Math.LOG2E)), rounder));
  const k = keep(sub(rounded, rounder));
  const r = keep(sub(sub(clamped, mul(k, literal(LOG_TWO_HIGH))), mul(k, literal(LOG_TWO_LOW))));
  const square = keep(mul(r, r));
  const even = add(mul(add(mul(add(square, literal(840)), square), literal(75600)), square), literal(665280));
  const odd = keep(mul(r, horner(scratch, [332640, 10080, 42], square)));
  const halfQ = keep(div(odd, sub(even, odd)));
  const value = mul(add(mul(halfQ, literal(4)), literal(2)), bits.shiftLeft(rounded, 52));
  return minusOne ? bits.select(eq(k, literal(0)), add(halfQ, halfQ), sub(value, literal(1))) : value;
}

/** Scales a subnormal x up. `special` is the logarithm of 0, ∞, NaN or a negative number, and otherwise 0. */
function rareCases({ literal, variable, emit }: Scratch, x: Local): { bias: Code; special: Code } {
  const [bias, special] = [variable(literal(BIAS)), variable(literal(0))];
  const finite = lt(x.get, literal(Infinity));
  const subnormal = lt(x.get, literal(SMALLEST_NORMAL));
  const limit = bits.select(eq(x.get, literal(0)), literal(-Infinity), bits.or(x.get, lt(x.get, literal(0))));
  emit(
    control.when(
      int.isZero(bits.all(bits.and(le(literal(SMALLEST_NORMAL), x.get), finite))),
      special.set(bits.andNot(limit, bits.and(lt(literal(0), x.get), finite))),
      bias.set(add(bias.get, bits.and(subnormal, literal(54)))),
      x.set(bits.select(subnormal, mul(x.get, literal(2 ** 54)), x.get)),
    ),
  );
  return { bias: bias.get, special: special.get };
}

/** log x = e log 2 + 2 atanh(f / (2 + f)), where x = 2^e (1 + f) and 1 + f lies between √½ and √2. */
function logarithm(scratch: Scratch, operand: Code, plusOne: boolean): Code {
  const { literal, keep, variable, least } = scratch;
  const x = variable(plusOne ? add(operand, literal(1)) : operand);
  const ordinary = least + Number(plusOne) >= SMALLEST_NORMAL;
  const { bias, special } = ordinary ? { bias: literal(BIAS), special: undefined } : rareCases(scratch, x);
  const shifted = keep(bits.add(x.get, literal(ONE_BITS - ROOT_HALF_BITS)));
  const e = keep(sub(bits.or(bits.shiftRight(shifted, 52), literal(TWO_52)), bias));
  const reduced = sub(
    bits.add(bits.and(shifted, literal((1n << 52n) - 1n)), literal(ROOT_HALF_BITS)),
    literal(1),
  );
  const f = keep(plusOne ? bits.select(eq(e, literal(0)), operand, reduced) : reduced);
  const s = keep(div(f, add(f, literal(2))));
  const z = keep(mul(s, s));
  const w = keep(mul(z, z));
  const terms = (parity: number): Code =>
    horner(
      scratch,
      ATANH_SERIES.filter((_, k) => k % 2 === parity),
      w,
    );
  const tail = add(mul(z, terms(0)), mul(w, terms(1)));
  // 2s = f − sf, which keeps the leading term exact.
  const value = keep(add(mul(e, literal(Math.LN2)), sub(f, mul(s, sub(f, tail)))));
  // The difference is the larger only for ∞ and NaN, which it keeps.
  return special ? add(value, special) : greater(sub(x.get, literal(Number.MAX_VALUE)), value);
}

const TRANSCENDENTAL = {
  exp: (scratch: Scratch, x: Code) => exponential(scratch, x, false),
  expm1: (scratch: Scratch, x: Code) => exponential(scratch, x, true),
  log: (scratch: Scratch, x: Code) => logarithm(scratch, x, false),
  log1p: (scratch: Scratch, x: Code) => logarithm(scratch, x, true),
};

export type Transcendental = keyof typeof TRANSCENDENTAL;

export const isTranscendental = (fn: string): fn is Transcendental => Object.hasOwn(TRANSCENDENTAL, fn);

/** The function of `x`, which must be cheap to repeat. Statements that must run first go to the writer. */
export function transcendental(fn: Transcendental, x: Code, writer: Writer, least = -Infinity): Code {
  const variable = (value: Code): Local => {
    const slot = writer.local();
    writer.emit(slot.set(value));
    return slot;
  };
  return TRANSCENDENTAL[fn]({ ...writer, least, variable, keep: (value) => variable(value).get }, x);
}
