// What a stretch of the warm-up has seen of a vector: its running moments, and some or all of its values.

export interface Trace {
  count: number;
  readonly mean: Float64Array;
  /** Sums of squared deviations from the mean. */
  readonly squares: Float64Array;
  /** Every `stride`th value, one after the other. */
  readonly rows: Float64Array;
  readonly stride: number;
}

export interface Window {
  readonly draws: Trace;
  readonly gradients: Trace;
}

/** Room for `length` iterations, of which at most `keep` are stored, evenly spaced. */
export function createWindow(size: number, length: number, keep: number): Window {
  const stride = Math.ceil(length / Math.max(keep, 1));
  const trace = (): Trace => ({
    count: 0,
    mean: new Float64Array(size),
    squares: new Float64Array(size),
    rows: new Float64Array(keep > 0 ? size * Math.floor(length / stride) : 0),
    stride,
  });
  return { draws: trace(), gradients: trace() };
}

export function record(trace: Trace, vector: Float64Array): void {
  const { mean, squares, rows, stride } = trace;
  const count = ++trace.count;
  for (let i = 0; i < vector.length; i++) {
    const deviation = vector[i] - mean[i];
    mean[i] += deviation / count;
    squares[i] += deviation * (vector[i] - mean[i]);
  }
  if (rows.length > 0 && count % stride === 0) rows.set(vector, (count / stride - 1) * vector.length);
}

/** The mean and the variance over several traces. */
export function pool(traces: readonly Trace[]): { mean: Float64Array; variance: Float64Array } {
  const total = traces.reduce((sum, { count }) => sum + count, 0);
  const [mean, variance] = [0, 1].map(() => new Float64Array(traces[0].mean.length));
  // As an offset from the first mean, so that a constant has a variance of exactly 0.
  mean.set(traces[0].mean);
  for (const { count, mean: own } of traces) {
    for (let i = 0; i < own.length; i++) mean[i] += ((own[i] - traces[0].mean[i]) * count) / total;
  }
  for (const { count, mean: own, squares } of traces) {
    for (let i = 0; i < own.length; i++)
      variance[i] += (squares[i] + count * (own[i] - mean[i]) ** 2) / total;
  }
  return { mean, variance };
}
