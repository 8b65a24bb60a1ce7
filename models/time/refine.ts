// A likelihood between the points of its grid, which may be nearly as coarse as the likelihood is wide.
import { evenly } from '../evenly.js';

const FINE_POINTS = 256;
/** As a share of the peak. The fine grid ends one cell beyond the last point that is higher. */
const NEGLIGIBLE = 1e-12;

/**
 * Interpolates the logarithm by parabolas, which is exact for a normal curve. Of the curvatures at a cell's two
 * ends it takes the gentler, so that a cliff beside the cell raises no false peak in it.
 */
function heightAt(logs: Float64Array, position: number): number {
  const k = Math.min(Math.floor(position), logs.length - 2);
  const t = position - k;
  const [left, right] = [logs[k], logs[k + 1]];
  if (left === -Infinity || right === -Infinity) return (1 - t) * Math.exp(left) + t * Math.exp(right);
  const bends = [logs[k - 1] - 2 * left + right, left - 2 * right + logs[k + 2]].filter(Number.isFinite);
  const bend =
    bends.length === 0 ? 0 : bends.reduce((a, b) => (a * b < 0 ? 0 : Math.abs(a) < Math.abs(b) ? a : b));
  return Math.exp((1 - t) * left + t * right - 0.5 * t * (1 - t) * bend);
}

/** From heights on at least two evenly spaced values, to weights that sum to 1 on a finer grid where it matters. */
export function refine(
  values: Float64Array,
  heights: Float64Array,
): { values: Float64Array; weights: Float64Array; width: number } {
  const least = NEGLIGIBLE * heights.reduce((a, b) => Math.max(a, b));
  const first = Math.max(0, heights.findIndex((height) => height > least) - 1);
  const last = Math.min(heights.length - 1, heights.findLastIndex((height) => height > least) + 1);
  const count = Math.max(FINE_POINTS, last - first + 1);
  const logs = heights.map(Math.log);
  const fine = Float64Array.from(evenly(first, last, count), (position) => heightAt(logs, position));
  const total = fine.reduce((a, b) => a + b);
  return {
    values: Float64Array.from(evenly(values[first], values[last], count)),
    weights: fine.map((height) => height / total),
    width: (values[last] - values[first]) / (count - 1),
  };
}
