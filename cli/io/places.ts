// The columns lat and lon of a table of sites.
import { parseDecimal } from '../../models/decimal.js';
import type { Place } from '../../models/index.js';
import { coordinateProblem } from '../../models/places.js';
import { isMissing } from './missing.js';
import { cellError, quoted, type Row, type TextTable } from './text-table.js';

const HEADINGS = { lat: /^lat(itude)?$/i, lon: /^lon(g|gitude)?$/i };

/** The one column after the first whose name matches, or -1. */
export function findColumn(table: TextTable, heading: RegExp): number {
  const { cells } = table.header;
  const [first = -1, second] = cells.flatMap((name, column) =>
    column > 0 && heading.test(name) ? [column] : [],
  );
  if (second === undefined) return first;
  const problem = `${quoted(cells[second])} means the same as ${quoted(cells[first])}. Keep one of the two.`;
  throw cellError(table, table.header, second, problem);
}

function readCoordinate(table: TextTable, row: Row, column: number, coordinate: keyof Place): number {
  const text = row.cells[column];
  const value = parseDecimal(text);
  const problem = Number.isNaN(value)
    ? `${text === '' ? 'the coordinate is blank' : `${quoted(text)} is not a number`}. Give decimal degrees, such ` +
      'as -12.5, or leave both coordinates blank.'
    : coordinateProblem(coordinate, value);
  if (problem) throw cellError(table, row, column, problem);
  return value;
}

/** The place of each row; undefined where both cells are blank, or the table has no such columns. */
export function toPlaces(table: TextTable, rows: readonly Row[]): (Place | undefined)[] {
  const [lat, lon] = [findColumn(table, HEADINGS.lat), findColumn(table, HEADINGS.lon)];
  if (lat < 0 && lon < 0) return rows.map(() => undefined);
  if (lat < 0 || lon < 0) {
    const problem = `there is no column '${lat < 0 ? 'lat' : 'lon'}' to go with this one. Add it, or delete this one.`;
    throw cellError(table, table.header, Math.max(lat, lon), problem);
  }
  return rows.map((row) =>
    isMissing(row.cells[lat]) && isMissing(row.cells[lon])
      ? undefined
      : { lat: readCoordinate(table, row, lat, 'lat'), lon: readCoordinate(table, row, lon, 'lon') },
  );
}
