// A table of text, whatever format it came from, and messages that point into it.
import { InputError } from '../../dsl/index.js';
import type { Reading } from './reading.js';

export interface Row {
  /** From 1, as a spreadsheet numbers it. */
  readonly number: number;
  /** Without surrounding space. Every row of a table has as many as its header. */
  readonly cells: readonly string[];
}

export interface TextTable {
  readonly file: string;
  readonly sha256: string;
  readonly header: Row;
  readonly rows: readonly Row[];
  readonly reading: Reading;
  /** The depths and ages that came with a table of abundances, under the same sample names. */
  readonly ages?: TextTable;
}

export const sampleNames = (table: TextTable): string[] => table.rows.map(({ cells }) => cells[0]);

/** Text from a file as a message quotes it. */
export const quoted = (text: string): string =>
  `'${(text.length > 60 ? `${text.slice(0, 57)}...` : text).replaceAll('\n', ' ')}'`;

/** An error at a cell. `column` counts from 0. */
export function cellError(table: TextTable, row: Row, column: number, problem: string): InputError {
  const label = (name: string): string => (name === '' ? '' : ` (${quoted(name)})`);
  const inBody = row !== table.header;
  const sample = inBody && column > 0 ? label(row.cells[0]) : '';
  const heading = inBody ? label(table.header.cells[column]) : '';
  return new InputError(
    `${table.file}, row ${row.number}${sample}, column ${column + 1}${heading}: ${problem}`,
  );
}

/** The names in the header, after that of the first column. Refuses blank and repeated ones. */
export function columnNames(table: TextTable): string[] {
  const { header } = table;
  const columns = new Map<string, number>();
  header.cells.forEach((name, column) => {
    if (column === 0) return;
    if (name === '')
      throw cellError(
        table,
        header,
        column,
        'the column has no name. Name it or delete it, and keep the header to one row.',
      );
    const first = columns.get(name);
    if (first !== undefined) {
      const problem = `${quoted(name)} is also the name of column ${first + 1}. Rename one, or merge the two.`;
      throw cellError(table, header, column, problem);
    }
    columns.set(name, column);
  });
  return [...columns.keys()];
}

/** The rows in order, by the sample name in their first cell. Refuses blank and repeated ones. */
export function rowsBySample(table: TextTable): Map<string, Row> {
  const rows = new Map<string, Row>();
  for (const row of table.rows) {
    const [name] = row.cells;
    if (name === '') throw cellError(table, row, 0, 'the sample has no name. Name it, or delete the row.');
    const first = rows.get(name);
    if (first) {
      const problem = `${quoted(name)} is also the name of row ${first.number}. Rename one, or delete it.`;
      throw cellError(table, row, 0, problem);
    }
    rows.set(name, row);
  }
  return rows;
}

/** Refuses the first sample of `table` that `other` lacks. */
export function requireSamples(table: TextTable, other: TextTable): void {
  const names = new Set(other.rows.map((row) => row.cells[0]));
  const missing = table.rows.filter((row) => !names.has(row.cells[0]));
  if (missing.length === 0) return;
  const name = quoted(missing[0].cells[0]);
  const others = missing.length > 1 ? `, nor have ${missing.length - 1} more` : '';
  const cure =
    missing.length === table.rows.length
      ? `Both files need a row per sample, with the same names in the first column (there: ${quoted(other.rows[0].cells[0])}, ...).`
      : 'Add it there, delete it here, or spell it alike in both.';
  throw cellError(table, missing[0], 0, `${name} has no row in ${other.file}${others}. ${cure}`);
}
