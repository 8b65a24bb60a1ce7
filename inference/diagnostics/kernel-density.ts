// Estimates from draws: their mode and their density.
import { type Columns, covarianceOf } from './covariance.js';

const BINS = 128;

/** Midway between the two order statistics that are nearest. */
export const midQuantile = (sorted: Float64Array, probability: number): number => {
  const position = (sorted.length - 1) * probability;
  return (sorted[Math.floor(position)] + sorted[Math.ceil(position)]) / 2;
};

/** Silverman's rule: the sd of a kernel, which a few stray draws do not widen. */
function bandwidthOf(sorted: Float64Array, variables: number): number {
  const sd = Math.sqrt(covarianceOf(sorted, sorted));
  const spread = Math.min(sd, (midQuantile(sorted, 0.75) - midQuantile(sorted, 0.25)) / 1.349 || sd);
  return spread * (4 / ((variables + 2) * sorted.length)) ** (1 / (variables + 4));
}

/** The peak of a smoothed histogram of the central 98% of the draws. */
export function modeOf(sorted: Float64Array): number {
  const [low, high] = [midQuantile(sorted, 0.01), midQuantile(sorted, 0.99)];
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

/** Of the kernel (1 + u²)⁻⁴, a Student t with 7 degrees of freedom, whose tails keep far values in proportion. */
const KERNEL_AREA = (5 * Math.PI) / 16;
const KERNEL_SD = Math.sqrt(1 / 5);

/**
 * The log of a kernel estimate of the draws' density, at some points. With `own`, the k-th point is the k-th draw,
 * whose own kernel is left out.
 */
export function kernelLogDensity(draws: Columns): (points: Columns, own?: boolean) => Float64Array {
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
