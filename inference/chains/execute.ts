import type { Backend } from '../../dsl/backends/backend.js';
import { type ChainResult, createRunner, iterationsOf, type Job } from './chain.js';

export interface Execution {
  readonly backend: Backend;
  /** The most threads to use. */
  readonly workers: number;
  /** Told how many iterations of all chains are done. */
  progress?(done: number, total: number): void;
}

/** Runs every chain of a job. */
export async function execute(job: Job, { backend, progress }: Execution): Promise<ChainResult[]> {
  const runner = createRunner(job, backend);
  const total = job.starts.length * iterationsOf(job);
  let done = 0;
  try {
    return job.starts.map((_, chain) => runner.run(chain, progress && (() => progress(++done, total))));
  } finally {
    runner.dispose();
  }
}
