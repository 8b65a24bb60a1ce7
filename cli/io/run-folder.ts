// The folder of results. Files are written to a hidden folder inside it and moved into place together, so a run
// that fails changes nothing. run.json lists a run's files, and only those are ever replaced.
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../dsl/index.js';
import { makeFolder, removeIfEmpty, sweep } from './folders.js';

export const RECORD_FILE = 'run.json';
export const FORMAT_VERSION = 1;

export interface RunFolder {
  write(name: string, chunks: Iterable<string | Uint8Array>): void;
  /** Adds run.json and puts every file in place, after telling `announce` their names. Gives those too. */
  commit(record: object, announce?: (files: readonly string[]) => void): string[];
  /** Removes whatever was written and not committed. */
  discard(): void;
}

interface Target {
  readonly path: string;
  readonly force: boolean;
  /** Files that this run may have put there before it was killed. */
  readonly placed: readonly string[];
}

/** User and system time of the process, with all its threads. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function checkWritable(path: string): void {
  let existing = resolve(path);
  while (!fs.existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (!fs.statSync(existing).isDirectory()) {
    throw new InputError(`--out ${path}: ${existing} is a file. Give a folder.`);
  }
  try {
    fs.accessSync(existing, fs.constants.W_OK);
  } catch {
    throw new InputError(`--out ${path}: you may not write in ${existing}. Choose another folder.`);
  }
}

/** The files that the folder's run.json claims; none if it is absent or not ours. */
function recordedFiles(path: string): unknown[] {
  let record: { formatVersion?: unknown; files?: unknown } | null;
  try {
    record = JSON.parse(fs.readFileSync(join(path, RECORD_FILE), 'utf8'));
  } catch {
    return [];
  }
  if (typeof record?.formatVersion !== 'number' || !Array.isArray(record.files)) return [];
  if (record.formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `${path} holds a run of format ${record.formatVersion}, from a newer version of Varve. This one reads up to format ${FORMAT_VERSION}. Upgrade Varve, or choose another --out.`,
    );
  }
  return [...record.files, RECORD_FILE];
}

/** The earlier run's files, run.json last. Refuses unless they may be replaced and `names` are otherwise free. */
function replaceableFiles({ path, force, placed }: Target, names: readonly string[]): string[] {
  const entries = fs.existsSync(path) ? fs.readdirSync(path, { withFileTypes: true }) : [];
  const recorded = recordedFiles(path);
  if (recorded.length > 0 && !force) {
    throw new InputError(`${path} holds an earlier run. Choose another --out, or add --force to replace it.`);
  }
  const files = entries.filter((entry) => !entry.isDirectory()).map((entry) => entry.name);
  const earlier = [...new Set([...placed, ...recorded])].flatMap((claimed) =>
    files.filter((name) => name === claimed),
  );
  // Case is ignored because some file systems ignore it.
  const wanted = new Set([...names, RECORD_FILE].map((name) => name.toLowerCase()));
  const foreign = entries.find(({ name }) => wanted.has(name.toLowerCase()) && !earlier.includes(name));
  if (foreign) {
    throw new InputError(
      `${join(path, foreign.name)} is in the way, and is not part of an earlier run. Move it, or choose another --out.`,
    );
  }
  return earlier;
}

/** Makes all of the moves, or none. */
function moveAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let done = 0;
  try {
    for (; done < moves.length; done++) fs.renameSync(...moves[done]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) fs.renameSync(to, from);
    throw error;
  }
}

function writeChunks(file: string, chunks: Iterable<string | Uint8Array>): void {
  const descriptor = fs.openSync(file, 'wx');
  try {
    for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Checks at once that the `expected` files can go to `path`. Creates nothing until the first write. */
export function openRunFolder(
  path: string,
  force: boolean,
  expected: readonly string[],
  placed: readonly string[] = [],
): RunFolder {
  const target = { path, force, placed };
  if (path === '') throw new InputError('--out is empty. Give a folder.');
  checkWritable(path);
  replaceableFiles(target, expected);
  const folder = resolve(path);
  const written: string[] = [];
  let unmake: (() => void) | undefined;
  let staging: string | undefined;

  function write(name: string, chunks: Iterable<string | Uint8Array>): void {
    if (/[/\\]/.test(name) || written.includes(name)) {
      throw new Error(`A result cannot be called '${name}': each needs a plain name of its own.`);
    }
    unmake ??= makeFolder(folder);
    staging ??= fs.mkdtempSync(join(folder, '.partial-'));
    writeChunks(join(staging, name), chunks);
    written.push(name);
  }

  /** The folder may have changed during the run, and a model's tables are known only now. Keeps finished work. */
  function checkAgain(files: readonly string[], finished: string): string[] {
    try {
      return replaceableFiles(target, files);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const kept = basename(finished).replace('.partial', 'run');
      fs.renameSync(finished, join(folder, kept));
      throw new InputError(`${error.message} This run's results are kept in ${join(path, kept)}.`);
    }
  }

  function commit(record: object, announce?: (files: readonly string[]) => void): string[] {
    const files = written.toSorted();
    write(RECORD_FILE, [`${JSON.stringify({ formatVersion: FORMAT_VERSION, ...record, files }, null, 2)}\n`]);
    const earlier = checkAgain(files, staging!);
    announce?.(files);
    const replaced = fs.mkdtempSync(join(folder, '.replaced-'));
    try {
      moveAll([
        ...earlier.map((name) => [join(folder, name), join(replaced, name)] as const),
        ...written.map((name) => [join(staging!, name), join(folder, name)] as const),
      ]);
    } catch (error) {
      removeIfEmpty(replaced);
      throw error;
    }
    sweep(folder, '.replaced-');
    discard();
    return written;
  }

  function discard(): void {
    if (staging) fs.rmSync(staging, { recursive: true, force: true });
    unmake?.();
  }

  return { write, commit, discard };
}
