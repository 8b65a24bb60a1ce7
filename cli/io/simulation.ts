// A climate model's series: a column of times, and a column for each variable.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { parseYears } from './dates.js';
import { ageIn } from './layout/headings.js';
import { isMissing } from './missing.js';
import { cellError, quoted, type TextTable } from './text-table.js';

const PRESENT = 1950;

function readColumn(table: TextTable, column: number): number[] {
  return table.rows.map((row) => {
    const text = row.cells[column];
    const value = parseDecimal(text);
    if (!Number.isNaN(value)) return value;
    const problem = text === '' ? 'the cell is blank' : `${quoted(text)} is not a number`;
    throw cellError(table, row, column, `${problem}. Give a number at every step of the series.`);
  });
}

/** The times are in a column `age`, in years before 1950, or `year`, AD. */
export function toSimulation(table: TextTable, variable: string): { ages: number[]; values: number[] } {
  const { cells, number } = table.header;
  const units = cells.map(ageIn);
  const age = units.findIndex((unit) => unit !== undefined && unit !== 'year');
  const times = age < 0 ? units.indexOf('year') : age;
  const column = cells.indexOf(variable);
  if (column < 0 || times < 0) {
    throw new InputError(
      `${table.file}, row ${number}: there is no column ${column < 0 ? quoted(variable) : 'of times'}. Give the ` +
        `columns ${quoted(variable)} and either 'age', in years before ${PRESENT}, or 'year', AD.`,
    );
  }
  const coded = table.rows.find((row) => row.cells[column].startsWith('-9') && isMissing(row.cells[column]));
  if (coded) {
    const text = coded.cells[column];
    const problem = `${text} looks like a code for a missing value. Give a series without gaps, or write ${text}e0.`;
    throw cellError(table, coded, column, problem);
  }
  const stated = units[times]!;
  const unit = stated === 'year' ? 'ad' : stated === 'unstated' ? 'years' : stated;
  const ages = readColumn(table, times).map((time) => parseYears(String(time), unit));
  return { ages, values: readColumn(table, column) };
}
