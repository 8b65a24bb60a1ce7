// Refuses a table that is past the limits, before memory is spent on its cells.
import { InputError } from '../../../dsl/index.js';
import { MAX_CELLS, MAX_COLUMNS, MAX_ROWS } from '../limits.js';

function check(file: string, count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new InputError(
    `${file}: the table has more than ${limit.toLocaleString('en')} ${what}, which is the limit. ` +
      'Check that this is the right file, or split it.',
  );
}

export function checkShape(file: string, rows: number, columns: number): void {
  check(file, rows, MAX_ROWS, 'rows');
  check(file, columns, MAX_COLUMNS, 'columns');
  check(file, rows * columns, MAX_CELLS, 'cells');
}

const [TAB, LINE_FEED, RETURN, SPACE, COMMA, SEMICOLON, PIPE] = Buffer.from('\t\n\r ,;|');
const BLOCK = 2 ** 20;

/** Counts line ends and the commonest separator in the bytes of a text, and stops at the first block past a limit. */
export function checkTextSize(file: string, bytes: Uint8Array): void {
  if (bytes.length <= MAX_ROWS) return;
  const counts = new Uint32Array(256);
  let [previous, inRow] = [0, 0];
  for (let start = 0; start < bytes.length; start += BLOCK) {
    const before = counts.slice();
    const end = Math.min(bytes.length, start + BLOCK);
    for (let i = start; i < end; i++) {
      const byte = bytes[i];
      if (byte !== SPACE || previous !== SPACE) counts[byte]++;
      if (byte !== 0) previous = byte;
    }
    const rowsOf = (all: Uint32Array): number => Math.max(all[LINE_FEED], all[RETURN]);
    const gapsOf = (all: Uint32Array): number =>
      Math.max(all[COMMA], all[SEMICOLON], all[TAB], all[PIPE], all[SPACE]);
    inRow = rowsOf(counts) === rowsOf(before) ? inRow + gapsOf(counts) - gapsOf(before) : 0;
    check(file, rowsOf(counts), MAX_ROWS, 'rows');
    check(file, inRow, MAX_COLUMNS, 'columns');
    check(file, rowsOf(counts) + gapsOf(counts), MAX_CELLS, 'cells');
  }
}
