import type { Backend } from '../../dsl/backends/backend.js';
import { type Batch, type BatchHeading, type Journal, openBatch, type Standing } from './journal.js';
import { type Runner, savedEntry, type Task } from './task.js';

export interface Execution {
  readonly backend: Backend;
  /** The most threads to use. */
  readonly workers: number;
  readonly journal?: Journal;
  /** Told how many steps of all pieces are done. */
  progress?(done: number, total: number): void;
}

/** Tells whether the run may go on. */
async function runHere<Part>(
  runner: Runner<Part>,
  batch: Batch<Part>,
  piece: number,
  steps: number,
  advance: () => void,
): Promise<boolean> {
  const standing = batch.standing(piece);
  const work = runner.start(piece, standing, batch.streams);
  for (let done = (standing?.done ?? 0) + 1; done <= steps; done++) {
    const full = work.step();
    const pause = batch.breathe();
    if (pause) await pause;
    const order = pause ? batch.order() : 'go';
    if (done === steps || order !== 'go') batch.keep(savedEntry(piece, done, work));
    else if (full) batch.keep({ piece, done, part: work.take() });
    if (order === 'stop') return false;
    advance();
  }
  return true;
}

/**
 * Does what is left of a batch: on worker threads where that is asked for and possible, else in this one. `inspect`
 * sees first where the pieces stand that were begun before.
 */
export async function runTask<Job, Part>(
  task: Task<Job, Part>,
  job: Job,
  heading: BatchHeading,
  { backend, workers, journal, progress }: Execution,
  inspect?: (saved: readonly Standing[]) => void,
): Promise<Batch<Part>> {
  const batch = openBatch<Part>(journal, heading);
  inspect?.(batch.share.flatMap((piece) => batch.standing(piece) ?? []));
  const steps = task.steps(job);
  const total = heading.pieces * steps;
  const left = (piece: number): number => Math.max(0, steps - (batch.standing(piece)?.done ?? 0));
  const pending = (): number[] => batch.share.filter((piece) => left(piece) > 0);
  const behind = (): number => batch.share.reduce((done, piece) => done - left(piece), total);

  if (workers > 1 && pending().length > 1 && globalThis.process?.versions?.node) {
    const { distribute } = await import('../workers/pool.js');
    const before = behind();
    const sharing = { batch, pieces: pending(), backend, workers };
    await distribute(task.name, job, { ...sharing, progress: (done) => progress?.(before + done, total) });
  }
  if (pending().length > 0 && batch.order() !== 'stop') {
    const runner = task.compile(job, backend);
    let done = behind();
    const advance = (): void => progress?.(++done, total);
    try {
      for (const piece of pending()) if (!(await runHere(runner, batch, piece, steps, advance))) break;
    } finally {
      runner.dispose();
    }
  }
  batch.conclude();
  return batch;
}
