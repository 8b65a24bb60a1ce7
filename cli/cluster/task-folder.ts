// The folder of a run's tasks: what was submitted, and each task's shard and log.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { SHARD_FOLDER, shardFolder } from '../checkpoint/layout.js';
import { LOCK_FILE } from '../checkpoint/lock.js';
import { type Manifest, MANIFEST_FILES, readManifest } from '../checkpoint/manifest.js';

export const SCRIPT_FILE = 'task.sh';
const LOG_FILE = /^task-\d+\.log$/;
const LOG_LINES = 20;

export const logFile = (folder: string, index: number | string): string => join(folder, `task-${index}.log`);

export const shardOf = (folder: string, index: number, count: number): string =>
  join(folder, shardFolder({ index, count }));

/** The name follows from the folder, so jobs are found even if their submitter died before it heard their number. */
export const jobName = (folder: string): string =>
  `varve-${createHash('sha256').update(fs.realpathSync(folder)).digest('hex').slice(0, 12)}`;

export const holdsShards = (folder: string): boolean =>
  fs.readdirSync(folder).some((name) => SHARD_FOLDER.test(name));

/** Nothing if there is none yet, or it cannot be read. */
export function manifestIn(folder: string): Manifest | undefined {
  try {
    return readManifest(folder);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Only for a task that Slurm knows to have ended. Its node may be gone, so nothing else can tell that it has. */
export const releaseShard = (shard: string): void => fs.rmSync(join(shard, LOCK_FILE), { force: true });

/** Removes only what a submission put there. */
export function clearTasks(folder: string, { logs }: { readonly logs: boolean }): void {
  const names = fs.readdirSync(folder);
  const shards = names.filter((name) => SHARD_FOLDER.test(name) || (logs && LOG_FILE.test(name)));
  for (const name of [...shards, SCRIPT_FILE, ...MANIFEST_FILES])
    fs.rmSync(join(folder, name), { recursive: true, force: true });
}

export function endOfLog(folder: string, index: number): string {
  const file = logFile(folder, index);
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trimEnd() : '';
  if (text === '') return `It left no log. If it did start, check that the nodes can write in ${folder}.`;
  const lines = text.split('\n').slice(-LOG_LINES);
  return [`The end of ${file}:`, ...lines.map((line) => `  ${line}`)].join('\n');
}
