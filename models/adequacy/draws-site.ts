// A site whose posterior is known by draws. A centre, a spread or a density fits the draws that gave it better than
// it fits a fresh value, and over thousands of sites that small favour would reject a true model. So the first
// half of the draws gives the estimates, and the second half meets them as the observed value does: as a stranger.
// The halves are runs of draws, because neighbours in a chain are alike.
import type { Random } from '../../dsl/index.js';
import {
  type Columns,
  covarianceOf,
  kernelLogDensity,
  midQuantile,
  modeOf,
  whiteningOf,
} from '../../inference/index.js';
import { shuffle } from '../shuffle.js';
import { boundedSquare, type Site } from './site.js';

export const LEAST_DRAWS = 20;

function isSorted(column: Float64Array): boolean {
  const sign = Math.sign(column[column.length - 1] - column[0]);
  return column.every((value, k) => k === 0 || sign * (value - column[k - 1]) >= 0);
}

/** Sorted draws have halves that differ. */
function unsorted(columns: Columns, random: Random): Columns {
  if (!columns.some(isSorted)) return columns;
  const order = columns[0].map((_, k) => k);
  shuffle(order, random);
  return columns.map((column) => order.map((k) => column[k]));
}

/** At most `most` of the values, evenly spaced, after `lead` empty places. */
function thinned(column: Float64Array, most: number, lead = 0): Float64Array {
  const count = Math.min(most, column.length);
  const kept = new Float64Array(lead + count);
  for (let k = 0; k < count; k++) kept[lead + k] = column[Math.floor((k * column.length) / count)];
  return kept;
}

/** `draws` has a list for each variable, all of one length. */
export function drawsSite(
  draws: readonly ArrayLike<number>[],
  observed: readonly number[],
  size: number,
  random: Random,
): Site | undefined {
  if (draws[0].length < LEAST_DRAWS) return undefined;
  const columns = unsorted(
    draws.map((column) => Float64Array.from(column)),
    random,
  );
  const half = Math.ceil(draws[0].length / 2);
  const first = columns.map((column) => column.subarray(0, half));
  const whitening = whiteningOf(first);
  if (!whitening) return undefined;

  // In several dimensions these are the modes and medians of each variable (section 9).
  const centres = whitening.apply(
    first
      .map((column) => column.slice().sort())
      .map((each) => Float64Array.of(modeOf(each), midQuantile(each, 0.5))),
  );
  const second = columns.map((column) => thinned(column.subarray(half), size, 1));
  second.forEach((column, j) => (column[0] = observed[j]));
  const points = whitening.apply(second);
  function squaresFrom(centre: number): Float64Array {
    const squares = new Float64Array(points[0].length);
    points.forEach((column, j) => {
      for (let k = 0; k < squares.length; k++) squares[k] += boundedSquare(column[k] - centres[j][centre]);
    });
    return squares;
  }

  const kernels = whitening.apply(first.map((column) => thinned(column, size)));
  const estimate = kernelLogDensity(kernels);
  const atKernels = estimate(kernels, true);
  const [atMode, atMedian] = estimate(centres);
  const { logVolume } = whitening;
  return {
    logDensity: estimate(points).map((level) => level - logVolume),
    fromMode: squaresFrom(0),
    fromMedian: squaresFrom(1),
    variables: draws.length,
    stratified: false,
    atMode: atMode - logVolume,
    atMedian: atMedian - logVolume,
    logDensityVariance: covarianceOf(atKernels, atKernels),
  };
}
