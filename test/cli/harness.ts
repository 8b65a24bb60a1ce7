// Runs the command in this process, on files in a folder that is removed after the test.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import Papa from 'papaparse';
import { onTestFinished } from 'vitest';
import { main } from '../../cli/program.js';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'varve-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Commands that write a run folder draw no report, which would take most of their time. */
export function varve(...args) {
  const out = ['merge', 'new'].includes(args[0]) ? -1 : args.indexOf('--out');
  return varveAsGiven(...(out > 0 ? args.toSpliced(out, 0, '--no-report') : args));
}

export async function varveAsGiven(...args) {
  const output = { stdout: '', stderr: '' };
  const stream = (name) => ({ write: (text) => (output[name] += text) });
  const code = await main(args, { stdout: stream('stdout'), stderr: stream('stderr') });
  return { code, ...output };
}

export const readCsv = (file) =>
  Papa.parse(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true }).data;

/** Everything under a folder: the text of each file, and null for each folder. */
export const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      return [relative(folder, path), entry.isFile() ? readFileSync(path, 'utf8') : null];
    }),
  );

/** The tables and draws of a run: what must not depend on where, when or in how many parts it was done. */
export const resultsIn = (folder) =>
  Object.fromEntries(Object.entries(contents(folder)).filter(([name]) => /^[^/\\]+\.csv$/.test(name)));

export const FILES = {
  taxa: 'sample,cold,mild,warm\na,2,0,0\nb,2,1,0\nc,0,1,2\nd,0,0,2\n',
  env: 'sample,region,pH,T\nd,north,8,-8\nb,,4,-4\na,south,2,-2\nc,south,6,-6\n',
  core: 'sample,warm,cold\n00.3,1,3\n1e2,1,2\n',
};

/** What `reconstruct` writes for every model, besides its main table. */
export const CHECK_FILES = [
  'analogue-quality',
  'diversity',
  'main-taxa',
  'main-taxa-training',
  'training-distances',
  'training-sites',
].map((name) => `${name}.csv`);

/** The lakes of the toy calibration as files, with any of them replaced. */
export function workspace(changes = {}) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  const save = (files) =>
    Object.entries(files).forEach(([name, text]) => writeFileSync(path(`${name}.csv`), text));
  save({ ...FILES, ...changes });
  const flagsOf = (...names) => names.flatMap((name) => [`--${name}`, path(`${name}.csv`)]);

  async function run(command, files, extra) {
    const variable = extra.includes('--variable') ? [] : ['--variable', 'pH'];
    const flags = ['--model', 'toy', ...flagsOf('taxa', 'env', ...files), ...variable, '--out', path('out')];
    const result = await varve(command, ...flags, ...extra);
    return { ...result, stderr: result.stderr.replaceAll(path('/'), '') };
  }

  return {
    folder,
    path,
    save,
    reconstruct: (...extra) => run('reconstruct', 'ages' in changes ? ['core', 'ages'] : ['core'], extra),
    validate: (...extra) => run('validate', [], extra),
    text: (name) => readFileSync(path(`out/${name}`), 'utf8'),
    table: (name) => readCsv(path(`out/${name}.csv`)),
  };
}
