// Gives a saved run's command again. It reads its inputs afresh, and finds its finished work in the journal.
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import type { RunFlags } from '../flags.js';
import { removeIfEmpty } from '../io/folders.js';
import { MAX_CALIBRATION_BYTES } from '../io/limits.js';
import { readInput } from '../io/read-input.js';
import { shellWord } from '../shell.js';
import { print, type Terminal } from '../terminal.js';
import { changedInput } from './checkpoint.js';
import { keepExtensible } from './finished.js';
import { FINISHED, holdsWork, interruptedRun, PIECES, requireOwn, UNFINISHED } from './layout.js';
import { lockFolder } from './lock.js';
import { type Manifest, MANIFEST_FILES, writeManifest } from './manifest.js';
import { noRoom } from './no-room.js';

/** Runs a command line, with some flags replaced that its record does not show. */
export type Rerun = (args: readonly string[], overrides: Partial<RunFlags>) => Promise<void>;

/** Where the run's inputs are as they were: where it began, the same place as seen from its folder, or here. */
export function findDirectory({ directories, inputs }: Manifest, out: string): string {
  const places = [...directories.map((each) => resolve(out, each)), process.cwd()].filter(existsSync);
  const faults = places.map((place) => {
    for (const { path, sha256 } of inputs) {
      const file = resolve(place, path);
      if (!existsSync(file)) {
        return new InputError(
          `${file} is missing, and the run in ${out} needs it. Put it back, or give this command in the folder from which ${path} leads to it.`,
        );
      }
      if (readInput(file, MAX_CALIBRATION_BYTES).fingerprint.sha256 !== sha256)
        return changedInput(file, out);
    }
    return undefined;
  });
  if (!faults.includes(undefined)) throw faults[0];
  return places[faults.indexOf(undefined)];
}

/** Starts an interrupted run in `out` from copies of other checkpoints, which stay as they are. */
export function adopt(sources: readonly string[], run: Manifest, out: string, force = false): void {
  const folder = join(out, UNFINISHED);
  requireOwn(folder);
  mkdirSync(folder, { recursive: true });
  const unlock = lockFolder(folder, out);
  function clear(): void {
    for (const name of [...MANIFEST_FILES, PIECES])
      rmSync(join(folder, name), { recursive: true, force: true });
  }
  try {
    if (holdsWork(folder) && existsSync(join(folder, MANIFEST_FILES[0])) && !force) {
      throw interruptedRun(out, 'replace it');
    }
    clear();
    try {
      for (const source of sources.filter(holdsWork)) {
        cpSync(join(source, PIECES), join(folder, PIECES), { recursive: true, force: false });
      }
      if (sources.includes(join(out, FINISHED))) keepExtensible(folder);
      writeManifest(folder, run, true);
    } catch (error) {
      clear();
      throw noRoom(error, out, 'Nothing is lost. Make room, and give this command again.') ?? error;
    }
  } finally {
    unlock();
    removeIfEmpty(folder);
  }
}

export async function replay(
  { args }: Manifest,
  directory: string,
  overrides: Pick<RunFlags, 'out' | 'workers'>,
  { stderr }: Terminal,
  rerun: Rerun,
): Promise<void> {
  print(stderr, `Going on with: ${['varve', ...args].map(shellWord).join(' ')}`);
  const here = process.cwd();
  const out = directory === here ? overrides.out : resolve(overrides.out);
  if (directory !== here) process.chdir(directory);
  try {
    await rerun(args, { ...overrides, out, force: true, resumed: true });
  } finally {
    if (directory !== here) process.chdir(here);
  }
}
