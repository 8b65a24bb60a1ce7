/** The smallest positive float64 with full precision. */
export const SMALLEST = 2 ** -1022;

/** A positive draw that underflowed or overflowed, brought back to the nearest number with a finite log. */
export const keepPositive = (draw: number): number => Math.min(Math.max(draw, SMALLEST), Number.MAX_VALUE);
