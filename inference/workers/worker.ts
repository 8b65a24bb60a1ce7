// A worker thread: compiles a job once, and takes pieces of it until none is left.
import { loadBackend } from '../../dsl/backends/index.js';
import { NEXT, type Reply, type Request, STOP, toFailure } from './messages.js';
import { unpack } from './parcel.js';
import { type Runner, TASKS } from './tasks.js';

const STOPPED = Symbol('stopped');

export default async function work(request: Request): Promise<Reply> {
  const { task, job, pieces, backend: wanted, control, done } = request;
  const reply: Reply = { results: [], warnings: [] };
  const warn = wanted.checked ? (message: string) => void reply.warnings.push(message) : undefined;
  let runner: Runner<unknown> | undefined;
  let piece = -1;

  function advance(): void {
    done[0]++;
    if (Atomics.load(control, STOP)) throw STOPPED;
  }

  try {
    const backend = await loadBackend(wanted.name, { warn });
    if (backend.engine !== wanted.engine || Atomics.load(control, NEXT) >= pieces) return reply;
    runner = TASKS[task](unpack(job) as never, backend);
    while (!Atomics.load(control, STOP) && (piece = Atomics.add(control, NEXT, 1)) < pieces) {
      reply.results.push([piece, runner.run(piece, advance)]);
    }
  } catch (error) {
    if (error !== STOPPED) reply.failure = toFailure(piece, error);
    Atomics.store(control, STOP, 1);
  } finally {
    runner?.dispose();
  }
  return reply;
}
