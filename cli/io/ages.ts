// The depths and ages of a core's samples.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import {
  cellError,
  columnNames,
  quoted,
  requireSamples,
  rowsBySample,
  type TextTable,
} from './text-table.js';

export interface Ages {
  readonly columns: readonly string[];
  /** One for each sample of the core, in its order. A blank is NaN. */
  readonly rows: readonly (readonly number[])[];
}

const DEPTH_OR_AGE = /^(depth|age)/i;

/** The columns whose names start with `depth` or `age`, matched to the core by sample name. */
export function toAges(table: TextTable, core: TextTable): Ages {
  const names = columnNames(table);
  const columns = names.filter((name) => DEPTH_OR_AGE.test(name));
  if (columns.length === 0) {
    throw new InputError(
      `${table.file}, row ${table.header.number}: no column after the first has a name that starts with ` +
        "'depth' or 'age'. Put the sample names first, and name the other columns so.",
    );
  }
  const samples = rowsBySample(table);
  requireSamples(core, table);
  const rows = core.rows.map(({ cells: [sample] }) => {
    const row = samples.get(sample)!;
    return columns.map((name) => {
      const column = names.indexOf(name) + 1;
      const text = row.cells[column];
      const value = parseDecimal(text);
      if (text === '' || !Number.isNaN(value)) return value;
      throw cellError(
        table,
        row,
        column,
        `${quoted(text)} is not a number. Write it in digits, or leave it blank.`,
      );
    });
  });
  return { columns, rows };
}
