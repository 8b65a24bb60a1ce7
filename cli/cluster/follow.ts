// Keeps every unfinished task of a run in the queue, until all are done. Only its shard says whether a task is
// done, and only the queue whether it is at work, so a follower needs nothing from an earlier one.
import { InputError } from '../../dsl/errors.js';
import { counted } from '../../models/wording.js';
import { arrayRanges, type Queue, type TaskRecord, Unreachable } from './slurm.js';

export interface Following {
  readonly queue: Queue;
  readonly count: number;
  /** How often each task may be submitted again. */
  readonly retries: number;
  /** Asked only of a task that is not at work. */
  isDone(index: number): boolean;
  logOf(index: number): string;
  say(line: string): void;
  wait(seconds: number): Promise<void>;
}

/** A network file system may show a task's last writes this much later. */
const LAG_SECONDS = 90;
/** How long a controller may be silent. */
const PATIENCE_SECONDS = 1800;

/** A short run is seen to end at once, and a long one costs the controller two questions a minute. */
const pauseAfter = (seconds: number): number => Math.min(30, Math.max(0.5, seconds / 10));

function status(live: readonly TaskRecord[], done: number, count: number): string {
  const waiting = live.filter(({ state }) => state === 'PENDING');
  const reasons = [...new Set(waiting.map(({ reason }) => reason))].filter((reason) => reason !== 'None');
  const why = reasons.length > 0 ? ` (${reasons.join('; ')})` : '';
  return `Tasks: ${done} of ${count} done, ${live.length - waiting.length} running, ${waiting.length} waiting${why}`;
}

export async function follow({ queue, count, retries, isDone, logOf, say, wait }: Following): Promise<void> {
  const indices = Array.from({ length: count }, (_, k) => k + 1);
  const done = new Set<number>();
  /** Of each task: the arrays in which it has been, and when Slurm first called it complete. */
  const tasks = new Map(indices.map((index) => [index, { jobs: [] as string[], completed: Infinity }]));
  let [now, answered, shown] = [0, 0, ''];

  function show(line: string): void {
    if (line !== shown) say((shown = line));
  }

  /** Whether a task that is neither at work nor done is to be submitted now. Throws if that would be in vain. */
  function isDue(index: number, records: readonly TaskRecord[]): boolean {
    const task = tasks.get(index)!;
    if (task.jobs.length === 0) return true;
    const last = records.find((record) => record.index === index && record.job === task.jobs.at(-1));
    if (last?.state === 'COMPLETED') {
      task.completed = Math.min(task.completed, now);
      if (now - task.completed < LAG_SECONDS) return false;
    }
    task.completed = Infinity;
    const how = last ? `ended as ${last.state}` : 'left the queue';
    if (last?.refused) throw new InputError(`Task ${index} refused its input. ${logOf(index)}`);
    if (task.jobs.length > retries) {
      const tries = counted(task.jobs.length, 'try', 'tries');
      throw new Error(`Task ${index} is not done after ${tries}, and last ${how}. ${logOf(index)}`);
    }
    say(`Task ${index} ${how} before it was done. It goes on from its checkpoint.`);
    return true;
  }

  async function look(): Promise<void> {
    const records = await queue.list();
    const live = records.filter((record) => record.live);
    const busy = new Map(live.map(({ index, job }) => [index, job]));
    for (const [index, job] of busy) {
      const jobs = tasks.get(index)?.jobs;
      if (jobs && !jobs.includes(job)) jobs.push(job);
    }
    const idle = indices.filter((index) => !busy.has(index) && !done.has(index));
    for (const index of idle.filter(isDone)) done.add(index);
    const due = idle.filter((index) => !done.has(index) && isDue(index, records));
    if (due.length === 0) return show(status(live, done.size, count));
    const job = await queue.submit(due);
    for (const index of due) tasks.get(index)!.jobs.push(job);
    say(`Submitted job ${job}: ${due.length > 1 ? 'tasks' : 'task'} ${arrayRanges(due)} of ${count}.`);
  }

  for (;;) {
    try {
      await look();
      answered = now;
    } catch (error) {
      if (!(error instanceof Unreachable) || now - answered > PATIENCE_SECONDS) throw error;
      show(`warning: ${error.message.replaceAll('\n', ' ')} Still trying.`);
    }
    if (done.size === count) return;
    const pause = pauseAfter(now);
    await wait(pause);
    now += pause;
  }
}
