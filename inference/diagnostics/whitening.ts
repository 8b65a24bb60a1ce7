// The map that makes draws uncorrelated.
import { averageOf, type Columns, covarianceOf } from './covariance.js';

/** A variable that keeps less of its variance than this, given those before it, is a function of them. */
const LEAST_OWN_VARIANCE = 1e-12;

export interface Whitening {
  /** To coordinates in which the draws have mean 0 and unit covariance. */
  apply(points: Columns): Columns;
  /** The log of the volume that becomes 1. */
  readonly logVolume: number;
}

/** By Gram-Schmidt. Undefined if the draws do not spread in every direction. */
export function whiteningOf(draws: Columns): Whitening | undefined {
  const steps: { mean: number; slopes: number[]; sd: number }[] = [];
  const white: Float64Array[] = [];
  const residuals = (column: Float64Array, mean: number, slopes: number[], before: Columns): Float64Array =>
    slopes.reduce(
      (rest, slope, j) => rest.map((value, k) => value - slope * before[j][k]),
      column.map((value) => value - mean),
    );
  for (const column of draws) {
    if (column.every((value) => value === column[0])) return undefined;
    const [mean, slopes] = [averageOf(column), white.map((other) => covarianceOf(column, other))];
    const rest = residuals(column, mean, slopes, white);
    const variance = covarianceOf(rest, rest);
    if (!(variance > LEAST_OWN_VARIANCE * covarianceOf(column, column))) return undefined;
    const sd = Math.sqrt(variance);
    steps.push({ mean, slopes, sd });
    white.push(rest.map((value) => value / sd));
  }
  return {
    apply(points) {
      const done: Float64Array[] = [];
      steps.forEach(({ mean, slopes, sd }, j) =>
        done.push(residuals(points[j], mean, slopes, done).map((value) => value / sd)),
      );
      return done;
    },
    logVolume: steps.reduce((sum, { sd }) => sum + Math.log(sd), 0),
  };
}
