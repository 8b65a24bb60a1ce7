// Keeps a second run out of a folder. A lock whose process has died is taken over.
import { randomUUID } from 'node:crypto';
import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { noRoom } from './no-room.js';

export const LOCK_FILE = 'lock';

/** A lock that is still empty after this long was left by a process that died while it wrote it. */
const WRITING_MILLISECONDS = 1000;

interface Owner {
  readonly host: string;
  readonly pid: number;
  /** Tells the process from a later one with its number, where the system says when each began. */
  readonly began?: string;
}

/** On Linux, the state and starting time of a process. */
function statusOf(pid: number): { state?: string; began?: string } {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
    return { state: fields[0], began: fields[19] };
  } catch {
    return {};
  }
}

function isAlive({ pid, began }: Owner): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  const now = statusOf(pid);
  return now.state !== 'Z' && (now.began === undefined || now.began === began);
}

function ownerOf(file: string): Owner | undefined {
  try {
    const owner = JSON.parse(readFileSync(file, 'utf8')) as Owner;
    return owner.pid > 0 ? owner : undefined;
  } catch {
    return undefined;
  }
}

/** Refuses if a run is, or may be, at work in the folder. */
export function requireIdle(folder: string, shown: string): void {
  const file = join(folder, LOCK_FILE);
  const written = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (written === undefined) return;
  if (!ownerOf(file) && Date.now() - written < WRITING_MILLISECONDS) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WRITING_MILLISECONDS);
  }
  const owner = ownerOf(file);
  if (!owner) return;
  if (owner.host !== hostname()) {
    throw new InputError(
      `${shown} is in use by process ${owner.pid} on ${owner.host}. If that run has ended, delete ${file} and try again.`,
    );
  }
  if (isAlive(owner)) {
    throw new InputError(
      `${shown} is in use by another run (process ${owner.pid}). Wait for it to end, or choose another --out.`,
    );
  }
}

/** Gives what unlocks it. */
export function lockFolder(folder: string, shown: string): () => void {
  const file = join(folder, LOCK_FILE);
  const owner: Owner = { host: hostname(), pid: process.pid, began: statusOf(process.pid).began };
  for (;;) {
    try {
      writeFileSync(file, JSON.stringify(owner), { flag: 'wx' });
      return () => rmSync(file, { force: true });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST')
        throw noRoom(error, shown, 'Make room, and give this command again.') ?? error;
    }
    const stale = ownerOf(file);
    requireIdle(folder, shown);
    // Of two runs that take over at once, the later finds that it has moved the earlier's lock, and puts it back.
    const aside = `${file}-${randomUUID()}`;
    try {
      renameSync(file, aside);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') continue;
      throw error;
    }
    if (ownerOf(aside)?.pid === stale?.pid) rmSync(aside);
    else renameSync(aside, file);
  }
}
