// The checkpoint of one run, from the locking of its folder until its results are in place.
import * as fs from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import type { Journal, PieceKind } from '../../inference/pieces/journal.js';
import { CLUSTER_FLAGS } from '../cluster/flags.js';
import type { RunFlags } from '../flags.js';
import { makeFolder, sweep } from '../io/folders.js';
import { packageVersion } from '../version.js';
import { retire } from './finished.js';
import { flush } from './frames.js';
import { fileJournal } from './journal.js';
import {
  FINISHED,
  holdsWork,
  interruptedRun,
  PIECES,
  requireOwn,
  shardFolder,
  UNFINISHED,
} from './layout.js';
import { lockFolder } from './lock.js';
import {
  difference,
  hasManifest,
  type Manifest,
  MANIFEST_FILES,
  type NamedInput,
  readManifest,
  writeManifest,
} from './manifest.js';
import { noRoom } from './no-room.js';
import { createPace } from './pace.js';

const USUAL_SECONDS = 10;

/** The flags that say how and where a run is done, and not what it gives. */
const INCIDENTAL = [
  ...CLUSTER_FLAGS,
  'out',
  'force',
  'workers',
  'checkpointSeconds',
  'shard',
  'resumed',
  'stored',
  'report',
];

export interface Checkpoint {
  /** The same one for the same name. Fits that do not rest on one another should each have their own. */
  journal(name: string): Journal;
  /** Refuses a file whose part was played by other contents when the saved work was done. */
  noteInput(input: NamedInput): void;
  noteWarning(message: string): void;
  /** What earlier processes warned of, and that another version began the work, if it did. */
  readonly earlierWarnings: readonly string[];
  /** The kinds of batch that the run has come to. */
  readonly met: ReadonlySet<PieceKind>;
  /** Before results are moved into place. */
  announce(files: readonly string[]): void;
  /** Once they are: keeps the chains, so that draws can be added. */
  finish(files: readonly string[]): void;
  finishShard(): void;
  /** Whether a failure now would lose more than a moment's work. */
  isWorthKeeping(): boolean;
  /** Unlocks the folder. Without `keep`, removes what only this process has saved. */
  close(keep: boolean): void;
}

interface Opening {
  readonly flags: RunFlags;
  readonly args: readonly string[];
  /** What --shard shares out. */
  readonly splits: PieceKind;
  warn(message: string): void;
}

function describeRun({ flags, args }: Opening): Manifest {
  const settings = Object.entries(flags).filter(([name]) => !INCIDENTAL.includes(name));
  return {
    version: packageVersion(),
    args,
    settings: JSON.parse(JSON.stringify({ command: args[0], ...Object.fromEntries(settings) })),
    directories: [process.cwd(), relative(flags.out, process.cwd())],
    inputs: [],
    shard: flags.shard && { ...flags.shard, finished: false },
  };
}

/** The run whose work is in the folder, if this one may go on with it. Other work is given up only with --force. */
function earlierRun(folder: string, run: Manifest, { out, force, resumed }: RunFlags): Manifest | undefined {
  if (resumed) return readManifest(folder);
  if (!holdsWork(folder)) return undefined;
  // A scheduler gives a shard the same command again.
  const earlier = run.shard && hasManifest(folder) && !force ? readManifest(folder) : undefined;
  const other = earlier && difference(earlier, run, false);
  if (force || (earlier && !other)) return earlier;
  if (!run.shard) throw interruptedRun(out);
  throw new InputError(
    `${folder} holds a shard of another run${other ? `: this one has ${other}` : ''}. Choose another --out, or add --force to replace it.`,
  );
}

export function openCheckpoint(opening: Opening): Checkpoint {
  const { flags, splits, warn } = opening;
  const { shard } = flags;
  const shown = join(flags.out, shard ? shardFolder(shard) : UNFINISHED);
  const [out, folder] = [resolve(flags.out), resolve(shown)];
  for (const each of [shown, join(flags.out, FINISHED)]) requireOwn(each);
  const unmake = makeFolder(folder);
  const unlock = lockFolder(folder, shard ? shown : flags.out);
  const pace = createPace(flags.checkpointSeconds ?? USUAL_SECONDS);
  const journals = new Map<string, Journal>();
  const met = new Set<PieceKind>();
  let run = describeRun(opening);
  let earlier: Manifest | undefined;
  // Work that --force gives up stays until this run has some of its own, so a typing error costs nothing.
  let doomed = true;
  let written: Manifest | undefined;
  let retired = false;

  function save(durable = false): void {
    if (doomed) fs.rmSync(join(folder, PIECES), { recursive: true, force: true });
    doomed = false;
    if (run !== written) writeManifest(folder, (written = run), durable);
  }

  function close(keep: boolean): void {
    pace.close();
    // The folder is gone, and one of its name would be another run's.
    if (retired) return;
    if (!keep && !earlier && !doomed) {
      for (const name of [PIECES, ...MANIFEST_FILES.flatMap((file) => [`${file}.new`, file])])
        fs.rmSync(join(folder, name), { recursive: true, force: true });
    }
    unlock();
    unmake();
  }

  try {
    if (!shard) sweep(out, '.partial-');
    earlier = earlierRun(shown, run, flags);
    if (earlier) run = { ...run, placing: earlier.placing };
    if (earlier && holdsWork(folder))
      run = { ...run, version: earlier.version, inputs: earlier.inputs, warnings: earlier.warnings };
    doomed = !earlier && holdsWork(folder);
    if (!doomed) save();
  } catch (error) {
    close(false);
    throw noRoom(error, flags.out, 'Make room, and give this command again.') ?? error;
  }

  const versions = `Varve ${run.version} began this run and ${packageVersion()} went on with it, so neither alone may give the same numbers.`;
  return {
    met,
    earlierWarnings: [...(run.warnings ?? []), ...(run.version === packageVersion() ? [] : [versions])],
    journal(name) {
      const share = shard && { ...shard, kind: splits };
      function opening({ kind }: { kind: PieceKind }): void {
        met.add(kind);
        save(true);
      }
      if (!journals.has(name))
        journals.set(name, fileJournal(join(folder, PIECES, name), { pace, share, opening, warn }));
      return journals.get(name)!;
    },
    noteInput(input) {
      const known = run.inputs.find(({ name }) => name === input.name);
      if (!known) run = { ...run, inputs: [...run.inputs, input] };
      else if (known.sha256 !== input.sha256) throw changedInput(input.path, flags.out);
    },
    noteWarning(message) {
      if (met.size === 0 || retired || run.warnings?.includes(message)) return;
      run = { ...run, warnings: [...(run.warnings ?? []), message] };
      save();
    },
    announce(files) {
      run = { ...run, placing: [...new Set([...(run.placing ?? []), ...files])] };
      save();
    },
    finish(files) {
      // After a power cut, either the results or the checkpoint must be there.
      if (earlier || pace.isLong()) for (const name of files) flush(join(out, name));
      retire(out, run);
      retired = true;
    },
    finishShard() {
      run = { ...run, shard: { ...shard!, finished: true } };
      save(true);
    },
    isWorthKeeping: () => !doomed && holdsWork(folder) && (earlier !== undefined || pace.isLong()),
    close,
  };
}

export const changedInput = (path: string, out: string): InputError =>
  new InputError(
    `${path} has changed since the run in ${out} began, so its saved work does not apply. That work is untouched: ` +
      'put the earlier file back to go on, or give the command again with --force to start afresh.',
  );
