import type { Table } from '../../models/index.js';
import { guard } from './formula-guard.js';

export type Cell = string | number | undefined;

const CHUNK_LENGTH = 1 << 16;

/** Numbers keep every digit. Text stays text in a spreadsheet. */
function formatCell(cell: Cell): string {
  if (typeof cell === 'number') return Number.isNaN(cell) ? '' : String(cell);
  if (cell === undefined) return '';
  const text = guard(cell);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const formatRow = (cells: readonly Cell[]): string => `${Array.from(cells, formatCell).join(',')}\n`;

/** The table as CSV, piece by piece, so that a big one is never held whole. */
export function* csvChunks({ name, columns, rows }: Table): Generator<string> {
  let chunk = formatRow(columns);
  for (const row of rows) {
    if (row.length !== columns.length) {
      throw new Error(`The table ${name} has ${columns.length} columns, but a row of ${row.length} cells.`);
    }
    chunk += formatRow(row);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
