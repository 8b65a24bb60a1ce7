// Measurements, and the ways in which people say that there is none.
import { parseDecimal } from '../../models/decimal.js';
import { cellError, quoted, type Row, type TextTable } from './text-table.js';

const WORD = /^(na|n\/a|n\.a\.|#n\/a|nan|null|none|missing|nd|n\.d\.|[-–—?.])$/i;
/** -99.9, -999, -9999 and their like. */
const CODE = /^-(99\.9+0*|9{3,}(\.9*0*)?)$/;
/** Codes that may as well be measurements. */
const DOUBTFUL = /^(-99(\.0*)?|99\.9+|9{3,}(\.9*0*)?)$/;

export const isMissingWord = (text: string): boolean => WORD.test(text);

export const isMissing = (text: string): boolean => text === '' || WORD.test(text) || CODE.test(text);

/** The end of a message about a cell that should be a number. */
export const notANumber = (text: string, cure: string): string =>
  `${quoted(text)} is not a number. ${cure}${/^-?\d*,\d+$/.test(text) ? ' If the comma is its decimal mark, add --decimal comma.' : ''}`;

/** NaN if it is missing. */
export function measurementAt(table: TextTable, row: Row, column: number): number {
  const text = row.cells[column];
  if (isMissing(text)) return NaN;
  const value = parseDecimal(text);
  if (!Number.isNaN(value)) return value;
  const cure =
    'Write it in digits, such as 12.5. If it is missing, leave it blank or name the code with --missing.';
  throw cellError(table, row, column, notANumber(text, cure));
}

/** As `measurementAt`. Refuses a value such as 999 that lies further from the others than they span. */
export function measurements(table: TextTable, column: number, rows = table.rows): number[] {
  const values = rows.map((row) => measurementAt(table, row, column));
  const doubtful = rows.map(({ cells }) => DOUBTFUL.test(cells[column]));
  if (!doubtful.includes(true)) return values;
  const others = values.filter((value, i) => !doubtful[i] && !Number.isNaN(value));
  const [least, most] = [
    others.reduce((a, b) => Math.min(a, b), Infinity),
    others.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const far = values.findIndex(
    (value, i) => doubtful[i] && Math.max(value - most, least - value) > most - least,
  );
  if (far < 0) return values;
  const text = rows[far].cells[column];
  const problem = `${text} looks like a code for a missing value. Add --missing ${text} if it is one, or write ${text}e0 if it is a measurement.`;
  throw cellError(table, rows[far], column, problem);
}
