// Turns a fitted estimator into a calibration's `Fit`: normal predictive distributions, and tables.
import type { Fit, Predictions, Table } from '../calibration.js';
import { scorePredictions } from '../validation/scores.js';
import type { Fitted } from './estimator.js';

const normal = (estimates: Float64Array, sd: number): Predictions => ({
  posteriors: Array.from(estimates, (mean) =>
    Number.isNaN(mean) ? undefined : { kind: 'normal', mean, sd },
  ),
});

/** Observed minus estimated, at the sites that have a leave-one-out estimate. */
export function errorsOf({ training, leaveOneOut }: Fitted<never>, estimates: ArrayLike<number>): number[] {
  const { environment } = training;
  const errors: number[] = [];
  for (let i = 0; i < environment.length; i++) {
    if (!Number.isNaN(leaveOneOut[0][i])) errors.push(environment[i] - estimates[i]);
  }
  return errors;
}

export const rootMeanSquare = (errors: readonly number[]): number =>
  Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length);

/** The fit with that many components. Every prediction's sd is the leave-one-out RMSEP. */
export function asFit(fitted: Fitted<never>, components: number): Fit {
  const leaveOneOut = fitted.leaveOneOut[components - 1];
  const sd = rootMeanSquare(errorsOf(fitted, leaveOneOut));
  return {
    reconstruct: (samples) => normal(fitted.predict(samples)[components - 1], sd),
    leaveOneOut: () => normal(leaveOneOut, sd),
    dispose: fitted.dispose,
  };
}

export const SCORE_COLUMNS = [
  ...['apparent_rmse', 'apparent_r2', 'apparent_mean_bias', 'apparent_max_bias'],
  ...['rmsep', 'r2', 'mean_bias', 'max_bias'],
];

/** The values of `SCORE_COLUMNS` for that many components. */
export function scoresOf({ training, apparent, leaveOneOut }: Fitted<never>, components: number): number[] {
  return [apparent, leaveOneOut].flatMap((estimates) => {
    const scores = scorePredictions(training.environment, normal(estimates[components - 1], 0).posteriors);
    return [scores.rmsep, scores.r2, scores.meanBias, scores.maxBias];
  });
}

/** A row for each taxon of the training set, empty unless it is one of `seen`. */
export function coefficientTable(
  taxa: readonly string[],
  seen: readonly number[],
  columns: readonly (readonly [name: string, values: Float64Array])[],
): Table {
  const occurs = new Set(seen);
  return {
    name: 'coefficients',
    columns: ['taxon', ...columns.map(([name]) => name)],
    rows: taxa.map((taxon, k) => [
      taxon,
      ...columns.map(([, values]) => (occurs.has(k) ? values[k] : undefined)),
    ]),
  };
}
