// Marginal data posteriors: a row per draw, or per weighted point, and a column per climate variable.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import type { MarginalPosteriors } from '../../models/history/history.js';
import { listNames } from '../../models/wording.js';
import { atHeader, cellError, columnNames, quoted, type Row, type TextTable } from './text-table.js';

const NOT_A_VARIABLE = /^(weights?|draw|iteration|chain|depth|age)(?![a-z])/i;

const NUMBERS = {
  any: { holds: () => true, words: 'a number' },
  positive: { holds: (value: number) => value > 0, words: 'a number above 0' },
  weight: { holds: (value: number) => value >= 0, words: 'a number of 0 or more' },
};

export function numberAt(
  table: TextTable,
  row: Row,
  column: number,
  kind: keyof typeof NUMBERS = 'any',
): number {
  const text = row.cells[column];
  const value = parseDecimal(text);
  if (!Number.isNaN(value) && NUMBERS[kind].holds(value)) return value;
  const found = text === '' ? 'the cell is blank' : `${quoted(text)} will not do`;
  throw cellError(table, row, column, `${found}. Give ${NUMBERS[kind].words}, in digits.`);
}

/** The rows of each sample, in the order of their first rows. */
export function groupBySample(table: TextTable): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of table.rows) {
    const [name] = row.cells;
    if (name === '') throw cellError(table, row, 0, 'the sample has no name. Name it, or delete the row.');
    if (!groups.get(name)?.push(row)) groups.set(name, [row]);
  }
  return groups;
}

/** Those that were asked for, or else all. */
export function chooseVariables(
  table: TextTable,
  present: readonly string[],
  wanted: readonly string[] = present,
): readonly string[] {
  const stray = wanted.find((name) => !present.includes(name));
  if (stray === undefined) return wanted;
  throw new InputError(
    `${atHeader(table)}: there is no variable ${quoted(stray)}. Choose from ${listNames(present, 10)}.`,
  );
}

/** The step between the values, if they lie on an even grid. */
function spacingOf(values: readonly number[]): number | undefined {
  const levels = Float64Array.from(new Set(values)).sort();
  const gaps = levels.slice(1).map((level, k) => level - levels[k]);
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  const even = gaps.filter((gap) => gap < 1.1 * least).length > gaps.length / 2;
  return even ? least : undefined;
}

export function toMarginalPosteriors(table: TextTable, wanted?: readonly string[]): MarginalPosteriors {
  const names = columnNames(table);
  const variables = chooseVariables(
    table,
    names,
    wanted ?? names.filter((name) => !NOT_A_VARIABLE.test(name)),
  );
  if (variables.length === 0) {
    throw new InputError(
      `${atHeader(table)}: no column looks like a climate variable. Name them with --variable.`,
    );
  }
  const weightColumn = names.findIndex((name) => /^weights?$/i.test(name)) + 1;
  const points = Array.from(groupBySample(table), ([sample, rows]) => {
    if (rows.length === 1 && weightColumn === 0) {
      const problem = `${quoted(sample)} has only this row. Put the sample names first, and give each sample a row for every draw.`;
      throw cellError(table, rows[0], 0, problem);
    }
    const columns = variables.map((name) => names.indexOf(name) + 1);
    const values = columns.map((column) => rows.map((row) => numberAt(table, row, column)));
    if (weightColumn === 0) return { sample, columns: values };
    const weights = rows.map((row) => numberAt(table, row, weightColumn, 'weight'));
    const spacing = values.map(spacingOf);
    return {
      sample,
      columns: values,
      weights,
      spacing: spacing.every((step) => step !== undefined) ? spacing : undefined,
    };
  });
  return { variables, points };
}
