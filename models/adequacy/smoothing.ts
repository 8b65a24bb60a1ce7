// Estimates from draws: their mode, the map that makes them uncorrelated, and their density.

const BINS = 128;
/** A variable that keeps less of its variance than this, given those before it, is a function of them. */
const LEAST_OWN_VARIANCE = 1e-12;

export const quantileOf = (sorted: Float64Array, probability: number): number => {
  const position = (sorted.length - 1) * probability;
  return (sorted[Math.floor(position)] + sorted[Math.ceil(position)]) / 2;
};

export function averageOf(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

export function covarianceOf(first: Float64Array, second: Float64Array): number {
  const [firstMean, secondMean] = [averageOf(first), averageOf(second)];
  let sum = 0;
  for (let k = 0; k < first.length; k++) sum += (first[k] - firstMean) * (second[k] - secondMean);
  return sum / (first.length - 1);
}

/** Silverman's rule: the sd of a kernel, which a few stray draws do not widen. */
function bandwidthOf(sorted: Float64Array, variables: number): number {
  const sd = Math.sqrt(covarianceOf(sorted, sorted));
  const spread = Math.min(sd, (quantileOf(sorted, 0.75) - quantileOf(sorted, 0.25)) / 1.349 || sd);
  return spread * (4 / ((variables + 2) * sorted.length)) ** (1 / (variables + 4));
}

/** The peak of a smoothed histogram of the central 98% of the draws. */
export function modeOf(sorted: Float64Array): number {
  const [low, high] = [quantileOf(sorted, 0.01), quantileOf(sorted, 0.99)];
  if (low === high) return low;
  const step = (high - low) / (BINS - 1);
  const counts = new Float64Array(BINS);
  for (let k = 0; k < sorted.length; k++) {
    const bin = Math.round((sorted[k] - low) / step);
    if (bin >= 0 && bin < BINS) counts[bin]++;
  }
  const width = bandwidthOf(sorted, 1) / step;
  const heights = counts.slice();
  for (let lag = 1; lag < Math.min(BINS, 3 * width); lag++) {
    const weight = Math.exp(-0.5 * (lag / width) ** 2);
    for (let bin = lag; bin < BINS; bin++) {
      heights[bin] += weight * counts[bin - lag];
      heights[bin - lag] += weight * counts[bin];
    }
  }
  let top = 0;
  for (let bin = 1; bin < BINS; bin++) if (heights[bin] > heights[top]) top = bin;
  return low + step * top;
}

/** Points, as one column for each variable. */
export type Columns = readonly Float64Array[];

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

/** Of the kernel (1 + u²)⁻⁴, a Student t with 7 degrees of freedom, whose tails keep far values in proportion. */
const KERNEL_AREA = (5 * Math.PI) / 16;
const KERNEL_SD = Math.sqrt(1 / 5);

/**
 * The log of a kernel estimate of the draws' density, at some points. With `own`, the k-th point is the k-th draw,
 * whose own kernel is left out.
 */
export function logDensityOf(draws: Columns): (points: Columns, own?: boolean) => Float64Array {
  const count = draws[0].length;
  const widths = draws.map((column) => (bandwidthOf(column.slice().sort(), draws.length) || 1) / KERNEL_SD);
  const logArea = widths.reduce((sum, width) => sum + Math.log(width * KERNEL_AREA), 0);
  const products = new Float64Array(count);
  return (points, own = false) =>
    points[0].map((_, point) => {
      products.fill(1);
      for (let j = 0; j < draws.length; j++) {
        const [column, value, inverse] = [draws[j], points[j][point], 1 / widths[j]];
        for (let k = 0; k < count; k++) {
          const distance = (value - column[k]) * inverse;
          products[k] *= 1 + distance * distance;
        }
      }
      if (own) products[point] = Infinity;
      let sum = 0;
      for (let k = 0; k < count; k++) {
        const square = products[k] * products[k];
        sum += 1 / (square * square);
      }
      return Math.log(sum || Number.MIN_VALUE) - Math.log(own ? count - 1 : count) - logArea;
    });
}
