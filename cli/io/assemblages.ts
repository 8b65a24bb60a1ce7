// A table of abundances: a row per sample, a column per taxon.
import { parseDecimal } from '../../models/decimal.js';
import type { Assemblages } from '../../models/index.js';
import { cellError, columnNames, quoted, type Row, rowsBySample, type TextTable } from './text-table.js';

/** Headings that people keep among their taxa, such as `Depth (cm)`, `age_BP` and `Pollen sum`. */
const NOT_A_TAXON =
  /^(depth|age|year|date|sample|site|id)s?(?![a-z])|(?<![a-z])(total|sum)s?(?![a-z])|^(count|n|lat|lon|latitude|longitude|elevation)$/i;
const NOT_A_SAMPLE = /^(grand )?(totals?|sums?|mean|average)$/i;

function abundanceProblem(text: string, value: number): string {
  if (text === '') return 'the abundance is blank. Write 0 if the taxon is absent.';
  if (value < 0) return `the abundance ${text} is negative. Correct it, or write 0 if the taxon is absent.`;
  return `${quoted(text)} is not a number. Write the abundance in digits, such as 12.5, or 0 if the taxon is absent.`;
}

function readAbundances(table: TextTable, row: Row, values: Float64Array): Float64Array {
  for (let column = 1; column < row.cells.length; column++) {
    const text = row.cells[column];
    if (text === '0') continue;
    const value = parseDecimal(text);
    if (!(value >= 0)) throw cellError(table, row, column, abundanceProblem(text, value));
    values[column - 1] = value;
  }
  return values;
}

export function refuseTotals(table: TextTable): void {
  const total = table.rows.find((row) => NOT_A_SAMPLE.test(row.cells[0]));
  if (!total) return;
  const problem = `${quoted(total.cells[0])} does not look like a sample. Delete the row, or rename it if it is one.`;
  throw cellError(table, total, 0, problem);
}

/** Refuses whatever would be modelled as a taxon or a sample by mistake, such as one of the run's `variables`. */
export function toAssemblages(table: TextTable, variables: readonly string[]): Assemblages {
  const taxa = columnNames(table);
  const stray = taxa.findIndex((name) => NOT_A_TAXON.test(name) || variables.includes(name));
  if (stray >= 0) {
    const problem =
      `${quoted(taxa[stray])} does not look like a taxon, and would be counted as one. Keep only the sample ` +
      'names and the taxa in this file, or rename the column if it is a taxon.';
    throw cellError(table, table.header, stray + 1, problem);
  }
  refuseTotals(table);
  const values = new Float64Array(table.rows.length * taxa.length);
  const rows = table.rows.map((row, i) =>
    readAbundances(table, row, values.subarray(i * taxa.length, (i + 1) * taxa.length)),
  );
  return { samples: [...rowsBySample(table).keys()], taxa, rows, source: table.file };
}

/** As `toAssemblages`; also refuses a core whose first column is a taxon, which would pass for its names. */
export function toCore(table: TextTable, training: Assemblages, variables: readonly string[]): Assemblages {
  const [first] = table.header.cells;
  if (training.taxa.includes(first)) {
    const problem = `${quoted(first)} is a taxon. Add a first column that names the samples.`;
    throw cellError(table, table.header, 0, problem);
  }
  return toAssemblages(table, variables);
}
