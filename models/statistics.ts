// Plain figures of a list of numbers.

export function totalOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

export const meanOf = (values: ArrayLike<number>): number => totalOf(values) / values.length;

/** With the count as its divisor. */
export function covariance(first: readonly number[], second: readonly number[]): number {
  const [firstMean, secondMean] = [meanOf(first), meanOf(second)];
  return meanOf(first.map((value, index) => (value - firstMean) * (second[index] - secondMean)));
}

export function rangeOf(values: readonly number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Interpolates between order statistics, as R does by default. */
export function quantileOf(sorted: Float64Array, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return low + (position % 1) * (high - low);
}
