// Finishes an interrupted run, or adds draws to a finished one.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { drawsSaved } from '../checkpoint/finished.js';
import { FINISHED, SHARD_FOLDER, TASK_FOLDER, UNFINISHED } from '../checkpoint/layout.js';
import { requireIdle } from '../checkpoint/lock.js';
import { hasManifest, type Manifest, readManifest } from '../checkpoint/manifest.js';
import { adopt, findDirectory, replay, type Rerun } from '../checkpoint/replay.js';
import { openRunFolder, RECORD_FILE } from '../io/run-folder.js';
import { shellWord, withFlags } from '../shell.js';
import { print, type Terminal } from '../terminal.js';

export interface ResumeFlags {
  readonly draws?: number;
  readonly workers?: number;
}

function nothingToResume(out: string): InputError {
  if (!existsSync(out)) return new InputError(`${out}: there is no such folder. Give the --out of a run.`);
  if (hasManifest(join(out, TASK_FOLDER))) {
    const command = ['varve', ...readManifest(join(out, TASK_FOLDER)).args].map(shellWord).join(' ');
    return new InputError(`The run in ${out} is on Slurm. To go on, give its command again: ${command}`);
  }
  if (readdirSync(out).some((name) => SHARD_FOLDER.test(name))) {
    return new InputError(
      `${out} holds shards. Give an interrupted shard its own command again, and then: varve merge ${shellWord(out)}`,
    );
  }
  return new InputError(
    `${out} holds no run. If one was stopped before it had begun, give its command again.`,
  );
}

/** The finished run, with more draws. */
function lengthened(out: string, draws: number): Manifest {
  const kept = join(out, FINISHED);
  if (!hasManifest(kept)) {
    throw new InputError(
      `The run in ${out} kept no chains that could go on: it ran none, or only inside its folds, or its folder ` +
        `'${FINISHED}' was deleted. Give its command again with --draws ${draws}.`,
    );
  }
  const run = readManifest(kept);
  const saved = Math.max(Number(run.settings.draws ?? 0), drawsSaved(kept));
  if (draws <= saved) {
    throw new InputError(
      `The chains in ${out} have ${saved} draws each. --draws is the new total, so give more than that.`,
    );
  }
  const args = withFlags(run.args, { '--draws': String(draws) });
  return { ...run, args, settings: { ...run.settings, draws }, placing: undefined, warnings: undefined };
}

export async function resumeCommand(
  out: string,
  { draws, workers }: ResumeFlags,
  terminal: Terminal,
  rerun: Rerun,
): Promise<void> {
  const unfinished = join(out, UNFINISHED);
  requireIdle(unfinished, out);
  const interrupted = hasManifest(unfinished);
  if (!interrupted && !existsSync(join(out, RECORD_FILE))) throw nothingToResume(out);
  // Refuses the run of a newer version.
  if (!interrupted && draws !== undefined) openRunFolder(out, true, []);
  if (!interrupted && draws === undefined) {
    return print(terminal.stderr, `The run in ${out} is finished. To add draws to it, give --draws.`);
  }
  const run = interrupted ? readManifest(unfinished) : lengthened(out, draws!);
  if (interrupted && draws !== undefined && draws !== run.settings.draws) {
    const back = hasManifest(join(out, FINISHED))
      ? ` Or delete ${unfinished} to go back to the finished run.`
      : '';
    throw new InputError(`The run in ${out} is not finished. Resume it without --draws first.${back}`);
  }
  const directory = findDirectory(run, out);
  if (!interrupted) adopt([join(out, FINISHED)], run, out);
  await replay(run, directory, { out, workers }, terminal, rerun);
}
