// Where saved work lies in a run's folder.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { shellWord } from '../shell.js';
import type { Shard } from './journal.js';
import { LOCK_FILE } from './lock.js';
import { MANIFEST_FILES } from './manifest.js';

/** The checkpoint of a run that is at work, or was interrupted. */
export const UNFINISHED = 'unfinished';
/** The chains of the run whose results are in the folder. */
export const FINISHED = 'checkpoint';
/** In either: a journal for each fit. */
export const PIECES = 'pieces';

/** The shards and logs of a run that was given to Slurm. */
export const TASK_FOLDER = 'slurm-tasks';

export const shardFolder = ({ index, count }: Shard): string => `shard-${index}-of-${count}`;
export const SHARD_FOLDER = /^shard-\d+-of-\d+$/;

export const holdsWork = (folder: string): boolean => existsSync(join(folder, PIECES));

/** Refuses a folder of that name that is not a checkpoint, since checkpoints get deleted. */
export function requireOwn(folder: string): void {
  if (!existsSync(folder)) return;
  const isOwn = (name: string): boolean =>
    name === PIECES || [LOCK_FILE, ...MANIFEST_FILES].some((own) => name.startsWith(own));
  if (statSync(folder).isDirectory() && readdirSync(folder).every(isOwn)) return;
  throw new InputError(`${folder} is in the way, and is not a checkpoint. Move it, or choose another --out.`);
}

/** Why `out` is refused. `forced` says what --force would do. */
export const interruptedRun = (out: string, forced = 'start afresh'): InputError =>
  new InputError(
    `${out} holds an interrupted run. Finish it with: varve resume ${shellWord(out)}\nOr add --force to ${forced}.`,
  );
