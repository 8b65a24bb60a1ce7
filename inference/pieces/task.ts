// Work that is compiled once and then done piece by piece, in any thread.
import type { Backend } from '../../dsl/backends/backend.js';
import type { Entry, Standing } from './journal.js';

/** One piece under way. It depends on no piece before it, and its parts and state are plain data. */
export interface Work<Part> {
  /** Tells whether the part is full, and must be taken before the next step. */
  step(): boolean;
  /** The output since it was last taken. */
  take(): Part;
  state?(): unknown;
}

export interface Runner<Part> {
  /** Goes on from `standing`, if there is one. With `streams`, parts are kept small. */
  start(piece: number, standing: Standing | undefined, streams: boolean): Work<Part>;
  dispose(): void;
}

export interface Task<Job, Part> {
  /** Its key in `workers/tasks.ts`. */
  readonly name: string;
  /** Of each piece. */
  steps(job: Job): number;
  compile(job: Job, backend: Backend): Runner<Part>;
}

export const savedEntry = <Part>(piece: number, done: number, work: Work<Part>): Entry<Part> => ({
  piece,
  done,
  part: work.take(),
  state: work.state?.(),
});
