// A file's cells as text. Everything that reads a table goes through `readTable`.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { InputError } from '../../dsl/index.js';
import { parseCsv } from './csv-reader.js';
import type { TextTable } from './text-table.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path.',
  EISDIR: 'this is a folder. Give the path of a file in it.',
  EACCES: 'you may not read this file. Check its permissions.',
};

function readBytes(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`${file}: ${REASONS[code] ?? `cannot be read (${message}). Check the path.`}`);
  }
}

export function readTable(file: string): TextTable {
  const bytes = readBytes(file);
  const [header, ...rows] = parseCsv(bytes, file);
  if (rows.length === 0) {
    throw new InputError(`${file}: there are no data. Give a header row, and then a row for each sample.`);
  }
  return { file, sha256: createHash('sha256').update(bytes).digest('hex'), header, rows };
}
