// One measured variable of a dated table.
import { InputError } from '../../dsl/index.js';
import { listNames } from '../../models/wording.js';
import { measurements } from './missing.js';
import { atHeader, columnNames, quoted, type TextTable } from './text-table.js';

/** The variable in each row; NaN where it is missing. */
export function toValues(table: TextTable, variable: string): number[] {
  const names = columnNames(table);
  const column = names.indexOf(variable) + 1;
  if (column === 0) {
    throw new InputError(
      `${atHeader(table)}: no column after the first is called ${quoted(variable)}. ` +
        `Choose one of ${listNames(names, 10)}.`,
    );
  }
  return measurements(table, column);
}
