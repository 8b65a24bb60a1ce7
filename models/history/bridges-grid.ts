// A regular grid of ages, and the table of what bridged paths say on it.
import * as z from 'zod';
import { InputError, type Random } from '../../dsl/index.js';
import { bridge, type WalkDraw } from '../../inference/index.js';
import type { Table } from '../calibration.js';
import { POSTERIOR_COLUMNS, posteriorMean, posteriorSd } from '../posterior.js';
import { quantileOf } from '../statistics.js';
import { rounded } from '../wording.js';

/** One variable's draws in the user's units, with ages in years BP. */
export interface WalkDraws {
  readonly variable: string;
  readonly count: number;
  at(draw: number): WalkDraw;
}

export const gridStepOption = z
  .number()
  .positive()
  .optional()
  .describe(
    "years between the ages of history.csv; a round number near the samples' mean spacing if not given",
  );

const MOST_AGES = 50_000;
/** Beyond this many values, a table uses evenly spaced draws instead of all. */
const MOST_VALUES = 4e6;
const FEWEST_PATHS = 400;

/** The nearest of 1, 2, 5, 10, 20 and so on. */
function roundStep(step: number): number {
  const power = Math.floor(Math.log10(step));
  const steps = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`));
  const distance = (other: number): number => Math.abs(Math.log(other / step));
  return steps.reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

/**
 * The multiples of `step` that at least half of the chronologies reach at each end.
 * The default step is a round number near the layers' mean spacing.
 */
export function regularGrid(chronologies: readonly ArrayLike<number>[], step?: number): number[] {
  const ends = chronologies.map((ages) => Float64Array.from(ages).sort());
  const middle = Math.floor((ends.length - 1) / 2);
  const youngest = Float64Array.from(ends, (ages) => ages[0]).sort()[middle];
  const oldest = Float64Array.from(ends, (ages) => ages[ages.length - 1]).sort()[ends.length - 1 - middle];
  if (!(oldest > youngest)) return [youngest];
  const spacing = step ?? roundStep((oldest - youngest) / Math.min(ends[0].length - 1, MOST_AGES / 2));
  const first = Math.ceil(youngest / spacing);
  const length = Math.floor(oldest / spacing) - first + 1;
  if (!(spacing > 0 && length >= 1 && length <= MOST_AGES)) {
    throw new InputError(
      `A grid step of ${spacing} years gives ${length} ages from ${rounded(youngest)} to ${rounded(oldest)} years BP. ` +
        `Choose a step that gives from 1 to ${MOST_AGES}.`,
    );
  }
  return Array.from({ length }, (_, k) => Number(((first + k) * spacing).toPrecision(15)));
}

/** The `POSTERIOR_COLUMNS` of the draws that are numbers, and how many they are. Sorts the draws in place. */
export function spreadCells(all: Float64Array): [cells: number[], count: number] {
  const end = all.sort().findIndex(Number.isNaN);
  const draws = end < 0 ? all : all.subarray(0, end);
  if (draws.length === 0) return [POSTERIOR_COLUMNS.map(() => NaN), 0];
  const quantiles = [0.025, 0.5, 0.975].map((probability) => quantileOf(draws, probability));
  const posterior = { kind: 'draws', draws } as const;
  return [[posteriorMean(posterior), posteriorSd(posterior), ...quantiles], draws.length];
}

function gridRows(walk: WalkDraws, grid: readonly number[], random: Random): (string | number)[][] {
  const count = Math.min(walk.count, Math.max(FEWEST_PATHS, Math.floor(MOST_VALUES / grid.length)));
  const values = new Float64Array(grid.length * count);
  const volatilities = new Float64Array(grid.length * count).fill(NaN);
  for (let i = 0; i < count; i++) {
    const path = bridge(walk.at(Math.floor((i * walk.count) / count)), grid, random);
    for (let k = 0; k < grid.length; k++) values[k * count + i] = path.values[k];
    for (let k = 0; k < grid.length - 1; k++) volatilities[k * count + i] = Math.sqrt(path.variances[k]);
  }
  return grid.map((age, k) => {
    const [cells, dated] = spreadCells(values.subarray(k * count, (k + 1) * count));
    const [volatility] = spreadCells(volatilities.subarray(k * count, (k + 1) * count));
    return [age, walk.variable, ...cells, ...volatility, dated / count];
  });
}

/**
 * The table that becomes history.csv. A row's volatility is the sd of the change to the next age of the grid.
 * Its figures come from the draws whose ages reach it, which are the share `dated_share` of all.
 */
export const gridTable = (walks: readonly WalkDraws[], grid: readonly number[], random: Random): Table => ({
  name: 'history',
  columns: [
    'age',
    'variable',
    ...POSTERIOR_COLUMNS,
    ...POSTERIOR_COLUMNS.map((name) => `volatility_${name}`),
    'dated_share',
  ],
  rows: walks.flatMap((walk) => gridRows(walk, grid, random)),
});
