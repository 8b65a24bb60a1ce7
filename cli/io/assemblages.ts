// A table of abundances: a row per sample, a column per taxon.
import { parseDecimal } from '../../models/decimal.js';
import type { Assemblages } from '../../models/index.js';
import { among } from './layout/names.js';
import { isMissing, notANumber } from './missing.js';
import { cellError, columnNames, quoted, type Row, rowsBySample, type TextTable } from './text-table.js';

function abundanceProblem(text: string, value: number): string {
  if (isMissing(text)) {
    return (
      `${quoted(text)} may mean that the taxon is absent, or that it was not counted. Add --missing ${quoted(text)} ` +
      'to take it as absent, or leave out the sample or the taxon with --skip.'
    );
  }
  if (value < 0) return `the abundance ${text} is negative. Correct it, or write 0 if the taxon is absent.`;
  return notANumber(text, 'Write the abundance in digits, such as 12.5, or 0 if the taxon is absent.');
}

function readAbundances(table: TextTable, row: Row, values: Float64Array): Float64Array {
  for (let column = 1; column < row.cells.length; column++) {
    const text = row.cells[column];
    if (text === '0' || text === '') continue;
    const value = parseDecimal(text);
    if (!(value >= 0)) throw cellError(table, row, column, abundanceProblem(text, value));
    values[column - 1] = value;
  }
  return values;
}

/** Refuses one of the run's `variables` among the taxa, where the reader has not left it out. */
export function toAssemblages(table: TextTable, variables: readonly string[]): Assemblages {
  const taxa = columnNames(table);
  const stray = taxa.findIndex((name) => variables.includes(name));
  if (stray >= 0) {
    const problem = `${quoted(taxa[stray])} is both a variable and a taxon. Rename one of the two.`;
    throw cellError(table, table.header, stray + 1, problem);
  }
  const values = new Float64Array(table.rows.length * taxa.length);
  const rows = table.rows.map((row, i) =>
    readAbundances(table, row, values.subarray(i * taxa.length, (i + 1) * taxa.length)),
  );
  return { samples: [...rowsBySample(table).keys()], taxa, rows, source: table.file };
}

/** As `toAssemblages`; also refuses a core whose first column is a taxon, which would pass for its names. */
export function toCore(table: TextTable, training: Assemblages, variables: readonly string[]): Assemblages {
  const [first] = table.header.cells;
  if (among(training.taxa)(first)) {
    const problem = `${quoted(first)} is a taxon. Add a first column that names the samples.`;
    throw cellError(table, table.header, 0, problem);
  }
  return toAssemblages(table, variables);
}
