// Shares the pieces of a job among worker threads.
import type { MessagePort } from 'node:worker_threads';
import type { Tinypool } from 'tinypool';
import type { Backend } from '../../dsl/backends/backend.js';
import type { Batch, Entry } from '../pieces/journal.js';
import { WORKER_URL } from './location.js';
import { type Reply, type Request, SAVES, STOP, toError, UNREAD } from './messages.js';
import { pack } from './parcel.js';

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

const watched = new WeakSet<object>();

/** The pool hears only of a thread's errors, and would wait for ever for one that ends without any. */
function watchThreads(opened: Tinypool): void {
  // Those of idle threads harm no work.
  if (opened.listenerCount('error') === 0) opened.on('error', () => {});
  for (const thread of opened.threads.filter((each) => !watched.has(each))) {
    watched.add(thread);
    thread.once('exit', () => {
      if (opened.threads.includes(thread)) thread.emit('error', new Error('it ended without a word'));
    });
  }
}

/** The threads that are working or waiting for work. */
export const threadIds = (): number[] => pool?.threads.map(({ threadId }) => threadId) ?? [];

export interface Sharing<Part> {
  readonly batch: Batch<Part>;
  /** Those that are left to do. */
  readonly pieces: readonly number[];
  readonly backend: Backend;
  /** The most threads to use. */
  readonly workers: number;
  /** Told the steps that all threads have made, whenever there are more. */
  progress?(done: number): void;
}

const died = (cause: unknown): Error =>
  new Error(
    `A worker thread died (${cause instanceof Error ? cause.message : String(cause)}). If memory ran out, use fewer workers.`,
    { cause },
  );

/** Gives the entries to `keep` until the worker has closed its end, which it does by dying too. */
const listen = <Part>(port: MessagePort, keep: (entry: Entry<Part>) => void): Promise<void> =>
  new Promise((resolve) => port.on('message', keep).once('close', resolve));

/**
 * Has threads do the pieces, and keeps their entries in the batch. They do nothing unless they can do just what this
 * thread would: not if the job cannot be packed, or the application has chosen an engine for TensorFlow.js that they
 * do not start on. Tells whether they made any step. No thread is still at work when a failure is thrown.
 */
export async function distribute<Part>(
  task: string,
  given: unknown,
  sharing: Sharing<Part>,
): Promise<boolean> {
  const job = pack(given);
  if (!job) return false;
  const { batch, backend, workers, progress } = sharing;
  const pieces = sharing.pieces.map((piece) => ({ piece, standing: batch.standing(piece) }));
  const threads = Math.min(workers, pieces.length, MOST_THREADS);
  const memory = new SharedArrayBuffer((threads + 1) * LINE_BYTES);
  const control = new Int32Array(memory, 0, 4);
  const counts = Array.from({ length: threads }, (_, k) => new Float64Array(memory, (k + 1) * LINE_BYTES, 1));
  const errors: unknown[] = [];
  let [told, keeping] = [0, true];

  function fail(error: unknown): undefined {
    errors.push(error);
    Atomics.store(control, STOP, 1);
  }
  function keep(entry: Entry<Part>): void {
    try {
      if (keeping) batch.keep(entry);
    } catch (error) {
      // A later state would claim the part that was lost.
      keeping = false;
      fail(error);
    }
    Atomics.sub(control, UNREAD, 1);
    Atomics.notify(control, UNREAD);
  }
  function look(): void {
    if (Atomics.load(control, STOP)) return;
    try {
      const order = batch.order();
      if (order !== 'go') Atomics.add(control, order === 'stop' ? STOP : SAVES, 1);
      const total = counts.reduce((sum, done) => sum + done[0], 0);
      if (total > told) progress?.((told = total));
    } catch (error) {
      fail(error);
    }
  }

  const opened = await openPool();
  const timer = setInterval(look, PROGRESS_MILLISECONDS);
  const { name, engine, warn } = backend;
  const common = { task, job, pieces, streams: batch.streams, control };
  const replies = await Promise.all(
    counts.map(async (done): Promise<Reply | undefined> => {
      const { port1, port2: port } = new MessageChannel() as unknown as Record<string, MessagePort>;
      const heard = listen(port1, keep);
      const request: Request = {
        ...common,
        backend: { name, engine, checked: warn !== undefined },
        done,
        port,
      };
      const running = opened.run(request, { transferList: [port] as never });
      watchThreads(opened);
      const reply = await running.catch((cause: unknown) => {
        port.close();
        return fail(died(cause));
      });
      await heard;
      return reply;
    }),
  );
  clearInterval(timer);
  look();
  if (errors.length > 0) throw errors[0];

  for (const message of replies.flatMap((reply) => reply!.warnings)) backend.warn?.(message);
  const [failure] = replies.flatMap((reply) => reply!.failure ?? []).sort((a, b) => a.piece - b.piece);
  if (failure) throw toError(failure);
  return counts.some(([done]) => done > 0);
}
