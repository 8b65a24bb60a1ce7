// Refusals that come before the memory is asked for.
import { InputError } from '../../../dsl/index.js';
import { MAX_CELLS, MAX_COLUMNS, MAX_NESTING, MAX_ROWS } from '../limits.js';

export const grouped = (count: number): string => count.toLocaleString('en');

export function checkSize(file: string, rows: number, columns: number): void {
  if (rows <= MAX_ROWS && columns <= MAX_COLUMNS && rows * columns <= MAX_CELLS) return;
  throw new InputError(
    `${file}: the table reaches ${grouped(rows)} rows by ${grouped(columns)} columns, and the limits are ` +
      `${grouped(MAX_ROWS)} rows, ${grouped(MAX_COLUMNS)} columns and ${grouped(MAX_CELLS)} cells. ` +
      'Delete any stray cells far from the data, or split the table.',
  );
}

export function checkNesting(file: string, depth: number): void {
  if (depth <= MAX_NESTING) return;
  throw new InputError(
    `${file}: its contents are nested deeper than the limit of ${MAX_NESTING} levels, which no real data need. ` +
      'Save or download the file again.',
  );
}

/** Lines with their numbers from 1, without splitting more of the text than is read. */
export function* linesOf(file: string, text: string): Generator<{ number: number; text: string }, undefined> {
  for (let start = 0, number = 1; start < text.length; number++) {
    checkSize(file, number, 1);
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    yield { number, text: text.slice(start, end) };
    start = end + 1;
  }
}
