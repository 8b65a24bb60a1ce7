// A climate model's series: a column of times, and a column for each variable.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { cellError, quoted, type TextTable } from './text-table.js';
import { MISSING_CODE } from './training.js';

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
  const [age, year] = ['age', 'year'].map((name) => cells.findIndex((cell) => cell.toLowerCase() === name));
  const column = cells.indexOf(variable);
  if (column < 0 || (age < 0 && year < 0)) {
    throw new InputError(
      `${table.file}, row ${number}: there is no column ${column < 0 ? quoted(variable) : 'of times'}. Give the ` +
        `columns ${quoted(variable)} and either 'age', in years before ${PRESENT}, or 'year', AD.`,
    );
  }
  const coded = table.rows.find((row) => MISSING_CODE.test(row.cells[column]));
  if (coded) {
    const text = coded.cells[column];
    const problem = `${text} looks like a code for a missing value. Give a series without gaps, or write ${text}e0.`;
    throw cellError(table, coded, column, problem);
  }
  const ages = age >= 0 ? readColumn(table, age) : readColumn(table, year).map((time) => PRESENT - time);
  return { ages, values: readColumn(table, column) };
}
