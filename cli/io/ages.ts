// The depths and ages of a core's samples.
import { InputError } from '../../dsl/index.js';
import { parseYears } from './dates.js';
import { ageIn, isDepthOrAge } from './layout/headings.js';
import { isMissing, measurementAt } from './missing.js';
import { atHeader, columnNames, requireSamples, rowsBySample, type TextTable } from './text-table.js';

export interface Ages {
  readonly columns: readonly string[];
  /** One for each sample of the core, in its order. A blank is NaN. */
  readonly rows: readonly (readonly number[])[];
}

/**
 * The columns of depths and ages, matched to the core by sample name. If the only ages are in ka, AD or b2k, a column
 * `age` follows with years BP.
 */
export function toAges(table: TextTable, core: TextTable): Ages {
  const names = columnNames(table);
  const columns = names.filter((name) => /^(depth|age)/i.test(name) || isDepthOrAge(name));
  if (columns.length === 0) {
    throw new InputError(
      `${atHeader(table)}: no column has a name that starts with 'depth' or 'age'. Put the sample names first, ` +
        'and name the other columns so.',
    );
  }
  const samples = rowsBySample(table);
  requireSamples(core, table);
  const [dated, second] = columns.filter((name) => ageIn(name));
  const unit = dated === undefined || second !== undefined ? undefined : ageIn(dated);
  const converted = unit === 'ka' || unit === 'ad' || unit === 'b2k';
  const rows = core.rows.map(({ cells: [sample] }) => {
    const row = samples.get(sample)!;
    const values = columns.map((name) => measurementAt(table, row, names.indexOf(name) + 1));
    if (!converted) return values;
    const text = row.cells[names.indexOf(dated) + 1];
    return [...values, isMissing(text) ? NaN : parseYears(text, unit)];
  });
  return { columns: converted ? [...columns, 'age'] : columns, rows };
}
