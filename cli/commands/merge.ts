// Finishes a run from its shards.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { listNames } from '../../models/wording.js';
import { SHARD_FOLDER } from '../checkpoint/layout.js';
import { requireIdle } from '../checkpoint/lock.js';
import { difference, hasManifest, type Manifest, readManifest } from '../checkpoint/manifest.js';
import { adopt, findDirectory, replay, type Rerun } from '../checkpoint/replay.js';
import { openRunFolder } from '../io/run-folder.js';
import { withFlags } from '../shell.js';
import type { Terminal } from '../terminal.js';

export interface MergeFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly workers?: number;
}

interface Found {
  readonly folder: string;
  readonly run: Manifest;
}

const isShard = (path: string): boolean => SHARD_FOLDER.test(basename(resolve(path)));

function findShards(path: string): Found[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${path}: there is no such folder. Give the --out of the shards.`);
  }
  const folders = isShard(path)
    ? [path]
    : readdirSync(path)
        .map((name) => join(path, name))
        .filter(isShard);
  if (folders.length === 0)
    throw new InputError(`${path} holds no shard. Make them with --shard 1/n, and so on.`);
  for (const folder of folders) requireIdle(folder, folder);
  return folders.filter(hasManifest).map((folder) => ({ folder, run: readManifest(folder) }));
}

/** Refuses anything but each shard of one run, finished. */
function checkShards(shards: readonly Found[]): void {
  if (shards.length === 0) throw new InputError('No shard has begun its work. Give each its command again.');
  const [first] = shards;
  const { count } = first.run.shard!;
  const unfinished = shards.find(({ run }) => !run.shard!.finished);
  if (unfinished) {
    throw new InputError(
      `${unfinished.folder} is not finished. Give that shard its command again: it goes on where it stopped.`,
    );
  }
  for (const { folder, run } of shards) {
    const own = run.shard!.count;
    const other = own === count ? difference(first.run, run) : `${own} shards in place of ${count}`;
    if (other) {
      throw new InputError(
        `${folder} is of another run than ${first.folder}: it has ${other}. Move one of them away.`,
      );
    }
  }
  const present = new Set(shards.map(({ run }) => run.shard!.index));
  const missing = Array.from({ length: count }, (_, k) => k + 1).filter((index) => !present.has(index));
  if (missing.length > 0) {
    const [names, them] = [
      listNames(missing.map((index) => `${index}/${count}`)),
      missing.length > 1 ? 'them' : 'it',
    ];
    throw new InputError(
      `Missing: shard ${names}. Run ${them} with --shard, or name the folder that holds ${them}.`,
    );
  }
}

export async function mergeCommand(
  paths: readonly string[],
  flags: MergeFlags,
  terminal: Terminal,
  rerun: Rerun,
): Promise<void> {
  const shards = paths.flatMap(findShards);
  checkShards(shards);
  const [first] = shards;
  const { out = dirname(first.folder), force = false, workers } = flags;
  openRunFolder(out, force, []);
  const directory = findDirectory(first.run, dirname(first.folder));
  const args = withFlags(first.run.args, { '--shard': undefined, '--out': out });
  const warnings = [...new Set(shards.flatMap(({ run }) => run.warnings ?? []))];
  const run = { ...first.run, args, directories: [directory], warnings, shard: undefined };
  adopt(
    shards.map(({ folder }) => folder),
    run,
    out,
    force,
  );
  await replay(run, directory, { out, workers }, terminal, rerun);
}
