// Tunes the scales of random walks towards an acceptance rate, by stochastic approximation on their logs.
// A gain falls only when its error changes sign (Kesten's rule), so a scale that is far off gets there quickly.

export interface WalkScales {
  readonly scales: Float64Array;
  readonly logs: Float64Array;
  /** The last error of each, and how often it has changed sign. */
  readonly errors: Float64Array;
  readonly turns: Float64Array;
  /** The mean of each log over the steps that count towards the final scale. */
  readonly means: Float64Array;
}

export interface Tuning {
  /** The acceptance rate to aim for. */
  readonly target: number;
  /** The share of warm-up, at its end, over which the final scale is averaged. */
  readonly averaged: number;
}

/** Keeps a scale finite on a target that accepts everything or nothing. */
const LARGEST_LOG = 40;
const TURNS_AFTER_LOOSENING = 25;

export const createScales = (count: number, scale: number): WalkScales => ({
  scales: new Float64Array(count).fill(scale),
  logs: new Float64Array(count).fill(Math.log(scale)),
  errors: new Float64Array(count),
  turns: new Float64Array(count),
  means: new Float64Array(count),
});

/** Learns from one step's acceptance probabilities. The last step of warm-up fixes the scales. */
export function tuneScales(
  { scales, logs, errors, turns, means }: WalkScales,
  probabilities: Float64Array,
  { target, averaged }: Tuning,
  { iteration, warmup }: { readonly iteration: number; readonly warmup: number },
): void {
  if (iteration >= warmup) return;
  const counted = iteration + 1 - (warmup - Math.ceil(averaged * warmup));
  for (let i = 0; i < scales.length; i++) {
    const error = probabilities[i] - target;
    if (error * errors[i] < 0) turns[i]++;
    errors[i] = error;
    logs[i] = Math.max(-LARGEST_LOG, Math.min(LARGEST_LOG, logs[i] + error / Math.sqrt(1 + turns[i])));
    if (counted > 0) means[i] += (logs[i] - means[i]) / counted;
    scales[i] = Math.exp(iteration === warmup - 1 ? means[i] : logs[i]);
  }
}

/** Lets the scales move freely again, after the walk has changed. */
export function loosenScales({ turns }: WalkScales): void {
  for (let i = 0; i < turns.length; i++) turns[i] = Math.min(turns[i], TURNS_AFTER_LOOSENING);
}
