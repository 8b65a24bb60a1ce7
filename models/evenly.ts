/** Evenly spaced values, both ends included; or the midpoint, if only one is wanted. */
export const evenly = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + (to - from) * (count === 1 ? 0.5 : i / (count - 1)));
