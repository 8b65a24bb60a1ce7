// The ages of a core's samples as a time model needs them: complete, in years BP, and without reversals.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { rounded } from '../../models/wording.js';
import type { AgeUnit } from '../flags.js';
import {
  cellError,
  columnNames,
  quoted,
  requireSamples,
  type Row,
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

/** NaN unless the text is a number. Rounding makes 0.187656 ka the same number as 187.656 years. */
export const parseYears = (text: string, unit: AgeUnit): number =>
  unit === 'years' ? parseDecimal(text) : Number((parseDecimal(text) * 1000).toPrecision(15));

const AGE = /^age([ _.]?\(?(cal[ _.]*)?(ka|kyr|yrs?|years)?[ _.]*(bp)?\)?)?$/i;
const DEPTH = /^depth([ _.]?\(?[cm]?m\)?)?$/i;
/** In years. A record that seems to end before the first or after the second may be in another unit. */
const USUAL_OLDEST = [150, 1e6];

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

export function describeDating(
  file: string,
  chronologies: Dating['chronologies'],
  order: readonly number[],
  { unit, given }: { unit: AgeUnit; given: boolean },
): Dating {
  const meanAge = (sample: number): number =>
    chronologies.reduce((sum, ages) => sum + ages[sample], 0) / chronologies.length;
  const [youngest, oldest] = [meanAge(order[0]), meanAge(order[order.length - 1])];
  const what = chronologies.length > 1 ? `${chronologies.length} chronologies, taken` : 'ages taken';
  const words = unit === 'ka' ? 'thousands of years' : 'years';
  const note = `${file}: ${what} as ${words} before 1950. The samples span ${rounded(youngest)} to ${rounded(oldest)} years BP.`;
  const doubtful = unit === 'ka' ? oldest > USUAL_OLDEST[1] : oldest > 0 && oldest < USUAL_OLDEST[0];
  if (given || !doubtful) return { chronologies, order, unit, note };
  const other = unit === 'ka' ? 'years' : 'ka';
  const warning =
    `${file}: read as ${words}, the oldest sample dates from ${rounded(oldest)} years BP. ` +
    `If the ages are in ${other}, add --age-unit ${other}; if not, --age-unit ${unit} confirms the reading.`;
  return { chronologies, order, unit, note, warning };
}

function ageColumn(table: TextTable): number {
  const columns = columnNames(table).flatMap((name, i) => (AGE.test(name) ? [i + 1] : []));
  if (columns.length === 1) return columns[0];
  const plain = table.header.cells.indexOf('age', 1);
  if (plain > 0) return plain;
  const problem = columns.length === 0 ? 'no column after the first holds ages' : 'several columns hold ages';
  throw new InputError(
    `${table.file}, row ${table.header.number}: ${problem}. Put the sample names first, and call the column ` +
      "of years before 1950 'age'.",
  );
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
  const inKa = /ka|kyr/i.test(table.header.cells[column]);
  const unit = givenUnit ?? (inKa ? 'ka' : 'years');
  const ages = rows.map((row) => {
    const text = row.cells[column];
    const age = parseYears(text, unit);
    if (Number.isFinite(age)) return age;
    const problem = text === '' ? 'the sample has no age' : `${quoted(text)} is not a number`;
    throw cellError(table, row, column, `${problem}. Give its age in digits, or take it out of the core.`);
  });

  const listed = rows.map((_, sample) => sample);
  const depthColumn = table.header.cells.findIndex((name, i) => i > 0 && DEPTH.test(name));
  const depths = rows.map(({ cells }) => parseDecimal(cells[depthColumn] ?? ''));
  // Depths may be written as heights, below 0.
  const sign = depths.every((depth) => depth <= 0) ? -1 : 1;
  const order = depths.every(Number.isFinite)
    ? listed.toSorted((a, b) => sign * (depths[a] - depths[b]) || ages[a] - ages[b])
    : likeliestOrder(ages, [listed, listed.toSorted((a, b) => rows[a].number - rows[b].number)]);
  const reversal = findReversal(ages, order);
  if (reversal) {
    const [above, below] = reversal.map((sample) => rows[sample]);
    const problem =
      `the age ${below.cells[column]} is younger than ${above.cells[column]}, that of ${quoted(above.cells[0])} ` +
      `(row ${above.number}), which lies above it. Correct the reversal, or take one of the two out of the core.`;
    throw cellError(table, below, column, problem);
  }
  return describeDating(table.file, [ages], order, { unit, given: givenUnit !== undefined || inKa });
}
