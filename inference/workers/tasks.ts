// The kinds of work that threads can share, by the name under which a worker is asked for them.
import type { Backend } from '../../dsl/backends/backend.js';
import { createRunner } from '../chains/chain.js';
import { createCaseRunner } from '../irmcmc/runner.js';

/** Does numbered pieces of one job. A piece's result is plain data, and does not depend on the pieces before it. */
export interface Runner<Result> {
  /** `advance` is told of each unit of progress, and may throw to stop the work. */
  run(piece: number, advance?: () => void): Result;
  dispose(): void;
}

export const TASKS = {
  chains: createRunner,
  cases: createCaseRunner,
} satisfies Record<string, (job: never, backend: Backend) => Runner<unknown>>;

export type TaskName = keyof typeof TASKS;
export type JobOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type ResultOf<Name extends TaskName> = ReturnType<ReturnType<(typeof TASKS)[Name]>['run']>;
