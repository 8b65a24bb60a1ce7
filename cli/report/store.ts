// Adds a report's files to a finished run, in place of those of an earlier report.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { replaceFile } from '../checkpoint/frames.js';
import { RECORD_FILE } from '../io/run-folder.js';

export const REPORT_FILE = 'report.html';

const isOfReport = (file: string): boolean => file === REPORT_FILE || /^figure-[^/\\]*\.svg$/.test(file);

export function storeReport(folder: string, files: ReadonlyMap<string, string>): void {
  const put = (name: string, text: string): void =>
    replaceFile(join(folder, name), [Buffer.from(text)], false);
  const record: { files: string[] } = JSON.parse(readFileSync(join(folder, RECORD_FILE), 'utf8'));
  const list = (names: readonly string[]): void =>
    put(RECORD_FILE, `${JSON.stringify({ ...record, files: [...new Set(names)].sort() }, null, 2)}\n`);

  const wanted = new Set([...files.keys()].map((name) => name.toLowerCase()));
  const foreign = readdirSync(folder).find(
    (name) => wanted.has(name.toLowerCase()) && !record.files.includes(name),
  );
  if (foreign)
    throw new InputError(`${join(folder, foreign)} is in the way, and is not part of the run. Move it.`);

  // At every moment run.json lists all that is ours, so that --force can clear up after a kill.
  list([...record.files, ...files.keys()]);
  const stale = record.files.filter((name) => isOfReport(name) && !files.has(name));
  for (const name of stale) rmSync(join(folder, name), { force: true });
  for (const [name, text] of files) put(name, text);
  if (stale.length > 0) list([...record.files.filter((name) => !isOfReport(name)), ...files.keys()]);
}
