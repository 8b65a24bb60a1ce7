// --executor slurm: tries the command here, has its shards done by a job array, and merges them here.
import { join } from 'node:path';
import {
  FINISHED,
  holdsWork,
  interruptedRun,
  requireOwn,
  TASK_FOLDER,
  UNFINISHED,
} from '../checkpoint/layout.js';
import { lockFolder, requireIdle } from '../checkpoint/lock.js';
import { difference } from '../checkpoint/manifest.js';
import type { Rerun } from '../checkpoint/replay.js';
import { mergeCommand } from '../commands/merge.js';
import { resumeCommand } from '../commands/resume.js';
import type { RunFlags } from '../flags.js';
import { makeFolder, removeIfEmpty } from '../io/folders.js';
import { openRunFolder } from '../io/run-folder.js';
import { withFlags } from '../shell.js';
import { print, type Terminal } from '../terminal.js';
import { CLUSTER_FLAGS } from './flags.js';
import { runTasks } from './submission.js';
import { clearTasks, manifestIn } from './task-folder.js';
import { type Findings, tryOut } from './trial.js';

type Run = (args: readonly string[], terminal: Terminal, overrides?: Partial<RunFlags>) => Promise<void>;

/** Refuses now what the merge would refuse after hours. Tells whether the merge has begun before. */
function checkFolder({ out, force = false }: RunFlags, { run, files }: Findings): boolean {
  const unfinished = join(out, UNFINISHED);
  openRunFolder(out, force, files);
  for (const name of [UNFINISHED, FINISHED]) requireOwn(join(out, name));
  requireIdle(unfinished, out);
  if (!holdsWork(unfinished)) return false;
  const [interrupted, submitted] = [manifestIn(unfinished), manifestIn(join(out, TASK_FOLDER))];
  if (interrupted && submitted && !difference(submitted, run) && !difference(interrupted, run)) return true;
  if (force) return false;
  throw interruptedRun(out);
}

export async function slurmCommand(
  flags: RunFlags,
  given: readonly string[],
  terminal: Terminal,
  run: Run,
): Promise<void> {
  const { out, force, workers } = flags;
  const say = (line: string): void => print(terminal.stderr, line);
  const args = withFlags(given, Object.fromEntries(CLUSTER_FLAGS.map((name) => [`--${name}`, undefined])));
  openRunFolder(out, force ?? false, []);
  const mute = { ...terminal, stdout: { write: () => undefined } };
  const findings = await tryOut((overrides) => run(given, mute, overrides));
  if (findings.pieces === 0) {
    say(
      `note: This run has no ${findings.splits} to share out, so it is done here and nothing is submitted.`,
    );
    return run(args, terminal);
  }
  const merging = checkFolder(flags, findings);
  // The shards' own command has a task's folder and threads, which are no part of this run's record.
  const rerun: Rerun = (_, overrides) => run(args, terminal, overrides);
  const folder = join(out, TASK_FOLDER);
  const unmake = makeFolder(folder);
  const unlock = lockFolder(folder, out);
  try {
    if (merging) await resumeCommand(out, { workers }, terminal, rerun);
    else {
      await runTasks({ ...findings, flags, args, folder, say });
      await mergeCommand([folder], { out, force, workers }, terminal, rerun);
    }
    clearTasks(folder, { logs: false });
  } finally {
    unlock();
    removeIfEmpty(folder);
    unmake();
  }
}
