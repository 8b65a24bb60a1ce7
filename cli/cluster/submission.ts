// Takes a run's tasks through Slurm: those of an earlier submission of the same run, or new ones.
import { existsSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../dsl/errors.js';
import { counted } from '../../models/wording.js';
import {
  difference,
  hasManifest,
  type Manifest,
  readManifest,
  writeManifest,
} from '../checkpoint/manifest.js';
import type { RunFlags } from '../flags.js';
import { type ClusterFlags, USUAL_RETRIES, USUAL_TASKS } from './flags.js';
import { follow } from './follow.js';
import { untilSignal } from './signals.js';
import { type Queue, slurmQueue } from './slurm.js';
import * as tasks from './task-folder.js';
import { taskScript } from './task-script.js';
import type { Findings } from './trial.js';

export interface Request extends Findings {
  readonly flags: RunFlags & ClusterFlags;
  /** The command, without the executor's flags. */
  readonly args: readonly string[];
  /** Of the tasks. */
  readonly folder: string;
  say(line: string): void;
}

interface Line {
  readonly queue: Queue;
  wait(seconds: number): Promise<void>;
}

const liveJobs = async (queue: Queue): Promise<string[]> => [
  ...new Set((await queue.list()).flatMap(({ job, live }) => (live ? job : []))),
];

/** The number of tasks of this run's earlier submission, if it has one to go on with. */
async function earlierCount(
  { flags, folder, run, say }: Request,
  { queue, wait }: Line,
): Promise<number | undefined> {
  const jobs = await liveJobs(queue);
  if (jobs.length === 0 && !tasks.holdsShards(folder)) return undefined;
  const earlier = flags.force || !hasManifest(folder) ? tasks.manifestIn(folder) : readManifest(folder);
  const other = earlier && difference(earlier, run);
  if (earlier && !other) {
    const { count } = earlier.shard!;
    say(`Going on with the ${counted(count, 'task')} of the earlier submission.`);
    return count;
  }
  const queued = jobs.length > 0 ? `job ${jobs.join(', ')}` : '';
  if (!flags.force) {
    throw new InputError(
      `${flags.out} is the folder of another run on Slurm${other ? `: this one has ${other}` : ''}. ` +
        `Choose another --out, or add --force to ${queued && `cancel its ${queued} and `}give up its work.`,
    );
  }
  if (jobs.length === 0) return undefined;
  say(`Cancelling ${queued}, of another run.`);
  await queue.cancel(jobs);
  while ((await liveJobs(queue)).length > 0) await wait(2);
  return undefined;
}

/** An input, or Varve itself, may change while a task waits. */
function changeIn(shard: Manifest, run: Manifest): string | undefined {
  if (shard.shard!.finished) return difference(run, shard);
  const changed = shard.inputs.find(({ sha256 }) => !run.inputs.some((input) => input.sha256 === sha256));
  return changed && `other contents of ${changed.path}`;
}

async function seeThrough(request: Request, line: Line, onQueued: () => void): Promise<void> {
  const { flags, args, folder, run, splits, pieces, say } = request;
  const earlier = await earlierCount(request, line);
  const count = earlier ?? Math.min(flags.tasks ?? USUAL_TASKS, pieces);
  let isNew = earlier === undefined;
  if (isNew) {
    if (count < (flags.tasks ?? 0)) say(`note: The run has no more than ${count} ${splits} to share out.`);
    tasks.clearTasks(folder, { logs: true });
    writeManifest(folder, { ...run, shard: { index: 0, count, finished: false } }, true);
  } else onQueued();
  const program = [process.execPath, ...process.execArgv, realpathSync(process.argv[1])];
  const place = { directory: process.cwd(), folder: resolve(folder) };
  const script = taskScript({ program, args, ...place, count, workers: flags.workers });
  writeFileSync(join(folder, tasks.SCRIPT_FILE), script);

  let waited = false;
  function wait(seconds: number): Promise<void> {
    waited = true;
    return line.wait(seconds);
  }

  function isDone(index: number): boolean {
    const path = tasks.shardOf(folder, index, count);
    if (!existsSync(path)) return false;
    tasks.releaseShard(path);
    const shard = tasks.manifestIn(path);
    const change = shard && changeIn(shard, run);
    if (shard && !change) return shard.shard!.finished;
    // At first the trial has just seen the inputs as they were. Later, another try would only see the change again.
    if (change && waited)
      throw new InputError(
        `Task ${index} ran with ${change}. Put back what was there, or add --force to start afresh.`,
      );
    if (change) say(`warning: Task ${index} ran with ${change}, so it is done again.`);
    if (change || hasManifest(path)) rmSync(path, { recursive: true });
    return false;
  }

  async function submit(indices: readonly number[]): Promise<string> {
    const job = await line.queue.submit(indices).catch((error: unknown) => {
      if (error instanceof InputError && isNew) tasks.clearTasks(folder, { logs: true });
      throw error;
    });
    isNew = false;
    onQueued();
    return job;
  }

  await follow({
    ...{ count, isDone, say, wait },
    queue: { ...line.queue, submit },
    retries: flags.retries ?? USUAL_RETRIES,
    logOf: (index) => tasks.endOfLog(folder, index),
  });
}

/** Ends once every shard in the folder is finished. If it ends in any other way, the jobs are left as they are. */
export async function runTasks(request: Request): Promise<void> {
  const { flags, folder } = request;
  const name = tasks.jobName(folder);
  const submission = {
    name,
    script: resolve(folder, tasks.SCRIPT_FILE),
    logOf: (index: string) => tasks.logFile(resolve(folder), index),
    options: flags.sbatch ?? [],
  };
  const cancel = `To cancel them, run: scancel --name=${name}`;
  let queued = false;
  await untilSignal(
    async (signal) => {
      const wait = (seconds: number): Promise<void> => setTimeout(1000 * seconds, undefined, { signal });
      try {
        await seeThrough(request, { queue: slurmQueue(submission, signal), wait }, () => (queued = true));
      } catch (error) {
        if (queued && error instanceof Error) {
          error.message +=
            '\nThe work so far is saved. Once the cause is mended, give the command again; it may have other --sbatch options.' +
            `\nAny other tasks go on meanwhile. ${cancel}`;
        }
        throw error;
      }
    },
    () => `Stopped, and the jobs go on. To follow and merge them, give the same command again. ${cancel}`,
  );
}
