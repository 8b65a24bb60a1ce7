// One measured variable of a dated table.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { listNames } from '../../models/wording.js';
import { refuseTotals } from './assemblages.js';
import { cellError, columnNames, quoted, type TextTable } from './text-table.js';
import { MISSING_CODE } from './training.js';

/** Archives of ice cores also mark gaps with 999999. */
const POSITIVE_CODE = /^9{4,}(\.9+|\.0+)?$/;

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
  refuseTotals(table);
  return table.rows.map((row) => {
    const text = row.cells[column];
    if (MISSING_CODE.test(text) || POSITIVE_CODE.test(text)) {
      const problem = `${text} looks like a code for a missing value. Leave the cell blank, or write ${text}e0 if it is a measurement.`;
      throw cellError(table, row, column, problem);
    }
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
