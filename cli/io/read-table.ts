// A file's cells as text. Everything that reads a table goes through `readTable`.
import { InputError } from '../../dsl/index.js';
import { parseCsv } from './csv-reader.js';
import { readInput } from './read-input.js';
import type { TextTable } from './text-table.js';

export function readTable(file: string, options?: { mayBeList: boolean }): TextTable {
  const { bytes, fingerprint } = readInput(file);
  const [header, ...rows] = parseCsv(bytes, file, options);
  if (rows.length === 0) {
    throw new InputError(`${file}: there are no data. Give a header row, and then a row for each sample.`);
  }
  return { file, sha256: fingerprint.sha256, header, rows };
}
