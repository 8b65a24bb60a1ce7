/** Points, as one column for each variable. */
export type Columns = readonly Float64Array[];

export function averageOf(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

/** With one less than the count as its divisor. */
export function covarianceOf(first: Float64Array, second: Float64Array): number {
  const [firstMean, secondMean] = [averageOf(first), averageOf(second)];
  let sum = 0;
  for (let k = 0; k < first.length; k++) sum += (first[k] - firstMean) * (second[k] - secondMean);
  return sum / (first.length - 1);
}
