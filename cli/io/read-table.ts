// A file's cells as text. Everything that reads a table goes through `readTable`.
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../dsl/index.js';
import { parseCsv } from './csv-reader.js';
import { readInput } from './read-input.js';
import type { Request } from './reading.js';
import type { TextTable } from './text-table.js';

/** A path that a table gives, which starts from the table's own folder. */
export const beside = (table: TextTable, path: string): string =>
  isAbsolute(path) ? path : join(dirname(table.file), path);

export async function readTable(file: string, { kind }: Request = {}): Promise<TextTable> {
  const { bytes, fingerprint } = readInput(file);
  const [header, ...rows] = parseCsv(bytes, file, { mayBeList: kind === 'list' });
  if (rows.length === 0) {
    throw new InputError(`${file}: there are no data. Give a header row, and then a row for each sample.`);
  }
  return {
    file,
    sha256: fingerprint.sha256,
    header,
    rows,
    reading: { format: 'text', layout: 'rows', skipped: [], notes: [], warnings: [] },
  };
}
