// Shares the pieces of a job among worker threads.
import type { Tinypool } from 'tinypool';
import type { Backend } from '../../dsl/backends/backend.js';
import { WORKER_URL } from './location.js';
import { type Reply, type Request, STOP, toError } from './messages.js';
import { pack } from './parcel.js';
import type { JobOf, ResultOf, TaskName } from './tasks.js';

/** An idle thread waits this long for the next job, such as another fold. It never keeps the process alive. */
const IDLE_MILLISECONDS = 2000;
const PROGRESS_MILLISECONDS = 50;
const MOST_THREADS = 256;
/** Each thread's count of progress has a cache line of its own. */
const LINE_BYTES = 64;

let pool: Tinypool | undefined;

async function openPool(): Promise<Tinypool> {
  // In a browser's bundle this module is empty (see package.json), which a static import would not survive.
  const { Tinypool } = await import('tinypool');
  return (pool ??= new Tinypool({
    filename: WORKER_URL,
    minThreads: 0,
    maxThreads: MOST_THREADS,
    idleTimeout: IDLE_MILLISECONDS,
    useAtomics: false,
    // Some of Node's flags, such as --input-type, stop a worker that inherits them.
    execArgv: [],
  }));
}

/** The threads that are working or waiting for work. */
export const threadIds = (): number[] => pool?.threads.map(({ threadId }) => threadId) ?? [];

export interface Sharing {
  readonly pieces: number;
  readonly backend: Backend;
  /** The most threads to use. */
  readonly workers: number;
  /** Told the units of progress of all pieces, whenever there are more. */
  progress?(done: number): void;
}

/** Waits for all, so that no thread is still at work when a failure is thrown. */
async function settle(
  running: readonly Promise<Reply>[],
  control: Int32Array,
  watch: () => void,
): Promise<Reply[]> {
  const errors: unknown[] = [];
  function fail(error: unknown): undefined {
    errors.push(error);
    Atomics.store(control, STOP, 1);
  }
  function look(): void {
    try {
      if (!Atomics.load(control, STOP)) watch();
    } catch (error) {
      fail(error);
    }
  }
  const timer = setInterval(look, PROGRESS_MILLISECONDS);
  const replies = await Promise.all(running.map((each) => each.catch(fail)));
  clearInterval(timer);
  look();
  if (errors.length > 0) throw errors[0];
  return replies as Reply[];
}

/**
 * The result of each piece, in order. Gives nothing when workers cannot do just what this thread would: the job
 * cannot be packed, or the application has chosen an engine for TensorFlow.js that they do not start on.
 */
export async function distribute<Name extends TaskName>(
  task: Name,
  given: JobOf<Name>,
  { pieces, backend, workers, progress }: Sharing,
): Promise<ResultOf<Name>[] | undefined> {
  const job = pack(given);
  if (!job) return undefined;
  const threads = Math.min(workers, pieces, MOST_THREADS);
  const memory = new SharedArrayBuffer((threads + 1) * LINE_BYTES);
  const control = new Int32Array(memory, 0, 2);
  const requests = Array.from({ length: threads }, (_, thread): Request => {
    const done = new Float64Array(memory, (thread + 1) * LINE_BYTES, 1);
    const { name, engine, warn } = backend;
    return { task, job, pieces, backend: { name, engine, checked: warn !== undefined }, control, done };
  });

  let told = 0;
  const opened = await openPool();
  const running = requests.map((request) => opened.run(request));
  const replies = await settle(running, control, () => {
    const total = requests.reduce((sum, { done }) => sum + done[0], 0);
    if (total > told) progress?.((told = total));
  });

  for (const message of replies.flatMap(({ warnings }) => warnings)) backend.warn?.(message);
  const [failure] = replies.flatMap((reply) => reply.failure ?? []).sort((a, b) => a.piece - b.piece);
  if (failure) throw toError(failure);
  const results = replies.flatMap((reply) => reply.results).sort(([a], [b]) => a - b);
  return results.length < pieces ? undefined : results.map(([, result]) => result as ResultOf<Name>);
}
