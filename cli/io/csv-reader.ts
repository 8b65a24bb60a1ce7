// Comma-separated UTF-8 text. Other dialects are refused, with what to do.
import Papa from 'papaparse';
import { InputError } from '../../dsl/index.js';
import { counted } from '../../models/wording.js';
import type { Row } from './text-table.js';

const SAVE_AS = 'Save the table as "CSV UTF-8", with commas between cells and points as decimal marks.';

function decode(bytes: Uint8Array, file: string): string {
  if (bytes.includes(0)) {
    throw new InputError(`${file}: this is a workbook, UTF-16 or another format than UTF-8 text. ${SAVE_AS}`);
  }
  const text = new TextDecoder().decode(bytes).replace(/\r\n?/g, '\n');
  const damaged = text.indexOf('\uFFFD');
  if (damaged >= 0) {
    const row = text.slice(0, damaged).split('\n').length;
    throw new InputError(`${file}, row ${row}: a character is not UTF-8. ${SAVE_AS}`);
  }
  // Names that look alike must match: unify composed accents, and no-break spaces with ordinary ones.
  return text.normalize().replaceAll('\u00A0', ' ');
}

function checkHeader({ number, cells }: Row, file: string, mayBeList: boolean): void {
  const separator = /[;\t|]/.exec(cells[0])?.[0];
  if ((cells.slice(1).some(Boolean) || (mayBeList && cells.length === 1)) && !separator) return;
  const problem = separator
    ? `cells seem to be separated by ${JSON.stringify(separator)}. ${SAVE_AS}`
    : `only the first cell is filled. Delete any title above the header. ${SAVE_AS}`;
  throw new InputError(`${file}, row ${number}: ${problem}`);
}

/** The rows that hold anything, header first. With `mayBeList`, one column is enough. */
export function parseCsv(bytes: Uint8Array, file: string, { mayBeList = false } = {}): Row[] {
  const { data, errors } = Papa.parse<string[]>(decode(bytes, file), { delimiter: ',', newline: '\n' });
  const rows: Row[] = [];
  data.forEach((cells, index) => {
    const row = { number: index + 1, cells };
    for (let column = 0; column < cells.length; column++) cells[column] = cells[column].trim();
    if (rows.length === 0 && cells.some(Boolean)) checkHeader(row, file, mayBeList);
    if (errors[0]?.row === index) {
      throw new InputError(
        `${file}, row ${row.number}: a quotation mark is not closed where its cell ends. Close it, or remove it.`,
      );
    }
    if (!cells.some(Boolean)) return;
    const width = (rows[0] ?? row).cells.length;
    if (cells.length !== width) {
      throw new InputError(
        `${file}, row ${row.number}, column ${Math.min(cells.length, width) + 1}: the row has ` +
          `${counted(cells.length, 'cell')}, and the header ${width}. Give every row a cell for each column, ` +
          'use points as decimal marks, and put names that hold commas in double quotes.',
      );
    }
    rows.push(row);
  });
  return rows;
}
