// One measured variable of a dated table.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { listNames } from '../../models/wording.js';
import { cellError, columnNames, quoted, type TextTable } from './text-table.js';

/** The variable in each row; NaN where it is blank or `NA`. */
export function toValues(table: TextTable, variable: string): number[] {
  const names = columnNames(table);
  const column = names.indexOf(variable) + 1;
  if (column === 0) {
    throw new InputError(
      `${table.file}, row ${table.header.number}: no column after the first is called ${quoted(variable)}. ` +
        `Choose one of ${listNames(names, 10)}.`,
    );
  }
  return table.rows.map((row) => {
    const text = row.cells[column];
    const value = parseDecimal(text);
    if (text === '' || text === 'NA' || !Number.isNaN(value)) return value;
    throw cellError(
      table,
      row,
      column,
      `${quoted(text)} is not a number. Write it in digits, or leave it blank.`,
    );
  });
}
