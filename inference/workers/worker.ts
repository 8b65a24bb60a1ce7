// A worker thread: compiles a job once, and takes pieces of it until none is left.
import { loadBackend } from '../../dsl/backends/index.js';
import type { Entry } from '../pieces/journal.js';
import { type Runner, savedEntry } from '../pieces/task.js';
import { NEXT, type Reply, type Request, SAVES, STOP, toFailure, UNREAD } from './messages.js';
import { unpack } from './parcel.js';
import { TASKS } from './tasks.js';

/** Threads wait for a slow disk, so that their draws do not pile up in memory. */
const MOST_UNREAD = 16;
const WAIT_MILLISECONDS = 100;

function send({ control, port }: Request, entry: Entry<unknown>): void {
  for (let unread; (unread = Atomics.load(control, UNREAD)) >= MOST_UNREAD;) {
    if (Atomics.load(control, STOP)) break;
    Atomics.wait(control, UNREAD, unread, WAIT_MILLISECONDS);
  }
  Atomics.add(control, UNREAD, 1);
  port.postMessage(entry);
}

function runPiece(request: Request, runner: Runner<unknown>, place: number, steps: number): void {
  const { control, streams } = request;
  const { piece, standing } = request.pieces[place];
  const work = runner.start(piece, standing, streams);
  let saves = Atomics.load(control, SAVES);
  for (let done = (standing?.done ?? 0) + 1; done <= steps; done++) {
    const full = work.step();
    request.done[0]++;
    const stop = Atomics.load(control, STOP) > 0;
    const asked = Atomics.load(control, SAVES);
    if (done === steps || (streams && (stop || asked !== saves)))
      send(request, savedEntry(piece, done, work));
    else if (full) send(request, { piece, done, part: work.take() });
    if (stop) return;
    saves = asked;
  }
}

export default async function work(request: Request): Promise<Reply> {
  const { pieces, backend: wanted, control } = request;
  const reply: Reply = { warnings: [] };
  const warn = wanted.checked ? (message: string) => void reply.warnings.push(message) : undefined;
  let runner: Runner<unknown> | undefined;
  let place = -1;
  try {
    const backend = await loadBackend(wanted.name, { warn });
    if (backend.engine !== wanted.engine || Atomics.load(control, NEXT) >= pieces.length) return reply;
    const [task, job] = [TASKS[request.task], unpack(request.job) as never];
    runner = task.compile(job, backend);
    while (!Atomics.load(control, STOP) && (place = Atomics.add(control, NEXT, 1)) < pieces.length) {
      runPiece(request, runner, place, task.steps(job));
    }
  } catch (error) {
    reply.failure = toFailure(place, error);
    Atomics.store(control, STOP, 1);
  } finally {
    runner?.dispose();
    request.port.close();
  }
  return reply;
}
