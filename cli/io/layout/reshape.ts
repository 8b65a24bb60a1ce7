// Tables made from others. Each still knows where its cells lie in the file.
import { placeOf, type Row, type TextTable } from '../text-table.js';

export const columnOf = (table: TextTable, column: number): string[] =>
  table.rows.map(({ cells }) => cells[column]);

export const allColumns = (table: TextTable): number[] => table.header.cells.map((_, column) => column);

export const areDistinct = (names: readonly string[]): boolean => new Set(names).size === names.length;

/** A column may be taken twice. */
export function selectColumns(table: TextTable, columns: readonly number[]): TextTable {
  if (columns.length === table.header.cells.length && columns.every((column, i) => column === i))
    return table;
  const select = ({ number, cells }: Row): Row => ({ number, cells: columns.map((column) => cells[column]) });
  const { place } = table;
  return {
    ...table,
    header: select(table.header),
    rows: table.rows.map(select),
    place: (row, column) => placeOf({ place }, row, columns[column] ?? column),
  };
}

export function transpose(table: TextTable): TextTable {
  const lines = [table.header, ...table.rows];
  const [header, ...rows] = allColumns(table).map((column) => ({
    number: column + 1,
    cells: lines.map(({ cells }) => cells[column]),
  }));
  const [numbers, { place }] = [lines.map(({ number }) => number), table];
  return {
    ...table,
    header,
    rows,
    turned: true,
    place: (row, column) => placeOf({ place }, numbers[column] ?? numbers[0], row - 1),
  };
}
