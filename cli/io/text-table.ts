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
  /** What goes before `=` in a flag that is meant for this table alone. */
  readonly input?: string;
  readonly sha256: string;
  readonly header: Row;
  readonly rows: readonly Row[];
  readonly reading: Reading;
  /** The depths and ages that came with a table of abundances, under the same sample names. */
  readonly ages?: TextTable;
  /** Where a cell lies in the file, if the table was rearranged. Takes a row's number, and a column from 0. */
  readonly place?: (row: number, column: number) => Place;
  /** The file has a column for each of these rows. */
  readonly turned?: boolean;
}

/** Both from 1. */
type Place = readonly [row: number, column: number];

export const placeOf = ({ place }: Pick<TextTable, 'place'>, row: number, column: number): Place =>
  place ? place(row, column) : [row, column + 1];

/** `row 3`, or the column of the file that became that row. */
export function rowName(table: TextTable, { number }: Row): string {
  const [row, column] = placeOf(table, number, 0);
  return table.turned ? `column ${column}` : `row ${row}`;
}

/** `column 3`, or the row of the file that became that column. */
export function columnName(table: TextTable, index: number): string {
  const [row, column] = placeOf(table, table.header.number, index);
  return table.turned || row !== table.header.number ? `row ${row}` : `column ${column}`;
}

/** Starts a message about the names of the columns. */
export const atHeader = (table: TextTable): string => `${table.file}, ${rowName(table, table.header)}`;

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
  const [down, across] = placeOf(table, row.number, column);
  const [ofRow, ofColumn] = table.turned ? [heading, sample] : [sample, heading];
  return new InputError(`${table.file}, row ${down}${ofRow}, column ${across}${ofColumn}: ${problem}`);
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
      const problem = `${quoted(name)} is also the name of ${columnName(table, first)}. Rename one, or merge the two.`;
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
      const problem = `${quoted(name)} is also the name of ${rowName(table, first)}. Rename one, or delete it.`;
      throw cellError(table, row, 0, problem);
    }
    rows.set(name, row);
  }
  return rows;
}

/** Refuses the first sample of `table` that `other` lacks. */
export function requireSamples(table: TextTable, other: TextTable): void {
  if (table.rows.every(({ cells }, i) => cells[0] === other.rows[i]?.cells[0])) return;
  const names = new Set(other.rows.map((row) => row.cells[0]));
  const missing = table.rows.filter((row) => !names.has(row.cells[0]));
  if (missing.length === 0) return;
  const name = quoted(missing[0].cells[0]);
  const others = missing.length > 1 ? `, nor have ${missing.length - 1} more` : '';
  const cure =
    missing.length === table.rows.length
      ? `Both files need the same names for their samples (there: ${quoted(other.rows[0].cells[0])}, ...).`
      : 'Add it there, spell it alike in both, or leave it out with --skip.';
  throw cellError(table, missing[0], 0, `${name} has no row in ${other.file}${others}. ${cure}`);
}
