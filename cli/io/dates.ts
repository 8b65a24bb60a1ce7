// The ages of a core's samples as a time model needs them: complete, in years BP, and without reversals.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { listNames, rounded } from '../../models/wording.js';
import { shellWord } from '../shell.js';
import { ageIn, isDepth } from './layout/headings.js';
import { isMissing } from './missing.js';
import type { AgeUnit } from './reading.js';
import {
  atHeader,
  cellError,
  columnNames,
  quoted,
  requireSamples,
  type Row,
  rowName,
  rowsBySample,
  type TextTable,
} from './text-table.js';

export interface Dating {
  /** In years before 1950, in the order of the core's samples: one list for fixed ages, more for an ensemble. */
  readonly chronologies: readonly (readonly number[])[];
  /** The samples' positions from the top of the core down. No chronology gets younger along it. */
  readonly order: readonly number[];
  readonly unit: AgeUnit;
  /** Says which unit was taken. */
  readonly note: string;
  readonly warning?: string;
}

const UNITS: Readonly<Record<AgeUnit, { words: string; toYears: (age: number) => number }>> = {
  years: { words: 'years before 1950', toYears: (age) => age },
  // Rounding makes 0.187656 ka the same number as 187.656 years.
  ka: { words: 'thousands of years before 1950', toYears: (age) => Number((age * 1000).toPrecision(15)) },
  ad: { words: 'years AD', toYears: (year) => Number((1950 - year).toFixed(9)) },
  b2k: { words: 'years before 2000', toYears: (age) => Number((age - 50).toFixed(9)) },
};

/** In years before 1950; NaN unless the text is a number. */
export const parseYears = (text: string, unit: AgeUnit): number => UNITS[unit].toYears(parseDecimal(text));

/** Ages that end below this number may be thousands of years, and those that go beyond it seldom are. */
const LARGEST_KA = 150;

/** The first row of each sample, for a table that has several. */
export function firstRows(table: TextTable): TextTable {
  const rows = new Map<string, Row>();
  for (const row of table.rows) if (!rows.has(row.cells[0])) rows.set(row.cells[0], row);
  return { ...table, rows: [...rows.values()] };
}

/** The first two neighbours along `order` of which the second is younger. */
export function findReversal(
  ages: readonly number[],
  order: readonly number[],
): [above: number, below: number] | undefined {
  const step = order.findIndex((sample, i) => i > 0 && ages[sample] < ages[order[i - 1]]);
  return step < 0 ? undefined : [order[step - 1], order[step]];
}

/** Of the ways in which the samples are listed, each read from its younger end, the one with fewest reversals. */
export function likeliestOrder(ages: readonly number[], listings: readonly (readonly number[])[]): number[] {
  const reversals = (order: readonly number[]): number =>
    order.filter((sample, i) => i > 0 && ages[sample] < ages[order[i - 1]]).length;
  const orders = listings.map((order) => {
    const [down, up] = [[...order], order.toReversed()];
    return (reversals(up) - reversals(down) || ages[up[0]] - ages[down[0]]) < 0 ? up : down;
  });
  return orders.reduce((best, order) => (reversals(order) < reversals(best) ? order : best));
}

/** Refuses a unit that nothing states, if the numbers suit another as well. `ages` are as written, in the core's order. */
export function requireClearUnit(file: string, ages: readonly number[], unit: AgeUnit): void {
  const [least, most] = [ages.reduce((a, b) => Math.min(a, b)), ages.reduce((a, b) => Math.max(a, b))];
  const falling = ages.every((age, i) => i === 0 || age <= ages[i - 1]) && least < most;
  const mayBeKa = most > 0 && most < LARGEST_KA && least > -1;
  const other =
    unit === 'ka'
      ? !mayBeKa && most > 0 && 'years'
      : mayBeKa
        ? 'ka'
        : falling && most >= 1900 && most <= 2100 && 'ad';
  if (!other) return;
  throw new InputError(
    `${file}: the ages run from ${rounded(least)} to ${rounded(most)} and have no unit, so they may be ` +
      `${UNITS[unit].words} or ${UNITS[other].words}. Add --age-unit ${unit} or --age-unit ${other}.`,
  );
}

export function describeDating(
  file: string,
  chronologies: Dating['chronologies'],
  order: readonly number[],
  unit: AgeUnit,
): Dating {
  const meanAge = (sample: number): number =>
    chronologies.reduce((sum, ages) => sum + ages[sample], 0) / chronologies.length;
  const [youngest, oldest] = [meanAge(order[0]), meanAge(order[order.length - 1])];
  const what = chronologies.length > 1 ? `${chronologies.length} chronologies, taken` : 'ages taken';
  const note = `${file}: ${what} as ${UNITS[unit].words}. The samples span ${rounded(youngest)} to ${rounded(oldest)} years BP.`;
  return { chronologies, order, unit, note };
}

function ageColumn(table: TextTable): number {
  const names = columnNames(table);
  const dated = names.filter((name) => ageIn(name));
  const chosen = dated.length === 1 ? dated[0] : dated.find((name) => name.toLowerCase() === 'age');
  if (chosen !== undefined) return names.indexOf(chosen) + 1;
  throw new InputError(
    dated.length === 0
      ? `${atHeader(table)}: no column after the first holds ages in calendar years. Call it 'age_BP', 'age_ka' or 'age_AD'.`
      : `${atHeader(table)}: several columns hold ages: ${listNames(dated)}. Leave out all but one with --skip.`,
  );
}

const MOST_SKIPS = 20;

function undatedProblem(undated: readonly string[], { input }: TextTable): string {
  const skip = (name: string): string =>
    `--skip ${shellWord(input === undefined ? name : `${input}=${name}`)}`;
  const others =
    undated.length > 1 ? `, nor ${undated.length > 2 ? 'have' : 'has'} ${undated.length - 1} more` : '';
  const flags = undated.length > MOST_SKIPS ? `${skip(undated[0])} and so on` : undated.map(skip).join(' ');
  return `the sample has no age${others}, and a model of time needs one for each. Fill in the ages, or leave out what is undated: ${flags}`;
}

/**
 * The `age` column, matched to the core by sample name. Ages may tie, and may be negative. They must not get
 * younger with `depth`, or without that column, along the rows of one of the two tables read from either end.
 */
export function toDating(table: TextTable, core: TextTable, givenUnit?: AgeUnit): Dating {
  const column = ageColumn(table);
  const bySample = rowsBySample(table);
  const samples = firstRows(core);
  requireSamples(samples, table);
  const rows = samples.rows.map(({ cells }) => bySample.get(cells[0])!);
  const heading = table.header.cells[column];
  const said = ageIn(heading)!;
  if (said === 'year' && givenUnit === undefined) {
    const problem = `${quoted(heading)} may count from the year 1 or back from 1950. Add --age-unit ad or --age-unit years.`;
    throw cellError(table, table.header, column, problem);
  }
  const stated = said === 'year' || said === 'unstated' ? undefined : said;
  const unit = givenUnit ?? stated ?? 'years';
  const ages = rows.map((row) => {
    const text = row.cells[column];
    const age = parseYears(text, unit);
    if (Number.isFinite(age) && !isMissing(text)) return age;
    const undated = rows.filter(({ cells }) => isMissing(cells[column])).map(({ cells }) => cells[0]);
    const problem = isMissing(text)
      ? undatedProblem(undated, core)
      : `${quoted(text)} is not a number. Give its age in digits, or take it out of the core.`;
    throw cellError(table, row, column, problem);
  });

  const listed = rows.map((_, sample) => sample);
  const depthColumn = table.header.cells.findIndex((name, i) => i > 0 && isDepth(name));
  const depths = rows.map(({ cells }) => parseDecimal(cells[depthColumn] ?? ''));
  // Depths may be written as heights, below 0.
  const sign = depths.every((depth) => depth <= 0) ? -1 : 1;
  const order = depths.every(Number.isFinite)
    ? listed.toSorted((a, b) => sign * (depths[a] - depths[b]) || ages[a] - ages[b])
    : likeliestOrder(ages, [listed, listed.toSorted((a, b) => rows[a].number - rows[b].number)]);
  const downCore = depths.every(Number.isFinite) ? order : listed;
  const reversal = findReversal(ages, order);
  // Years AD look like reversals from top to bottom.
  if ((givenUnit ?? stated) === undefined && (!reversal || ages.some((age) => age >= 1900)))
    requireClearUnit(
      table.file,
      downCore.map((sample) => ages[sample]),
      unit,
    );
  if (reversal) {
    const [above, below] = reversal.map((sample) => rows[sample]);
    const problem =
      `the age ${below.cells[column]} is younger than ${above.cells[column]}, that of ${quoted(above.cells[0])} ` +
      `(${rowName(table, above)}), which lies above it. Correct the reversal, or take one of the two out of the core.`;
    throw cellError(table, below, column, problem);
  }
  const dating = describeDating(table.file, [ages], order, unit);
  if (stated === undefined || stated === unit) return dating;
  return {
    ...dating,
    warning: `${table.file}: ${quoted(heading)} says ${UNITS[stated].words}, but --age-unit ${unit} overrides it.`,
  };
}
