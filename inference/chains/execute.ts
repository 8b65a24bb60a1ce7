import type { Backend } from '../../dsl/backends/backend.js';
import { type ChainResult, createRunner, iterationsOf, type Job } from './chain.js';

export interface Execution {
  readonly backend: Backend;
  /** The most threads to use. */
  readonly workers: number;
  /** Told how many iterations of all chains are done. */
  progress?(done: number, total: number): void;
}

/** Runs every chain of a job: on worker threads where that is asked for and possible, else in this one. */
export async function execute(job: Job, { backend, workers, progress }: Execution): Promise<ChainResult[]> {
  const pieces = job.starts.length;
  const total = pieces * iterationsOf(job);
  if (workers > 1 && pieces > 1 && globalThis.process?.versions?.node) {
    const { distribute } = await import('../workers/pool.js');
    const sharing = { pieces, backend, workers, progress: (done: number) => progress?.(done, total) };
    const results = await distribute('chains', job, sharing);
    if (results) return results;
  }
  const runner = createRunner(job, backend);
  let done = 0;
  try {
    return job.starts.map((_, chain) => runner.run(chain, progress && (() => progress(++done, total))));
  } finally {
    runner.dispose();
  }
}
