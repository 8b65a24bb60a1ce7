// What passes between the pool and a worker.
import type { BackendName } from '../../dsl/backends/backend.js';
import { InputError, ModelError } from '../../dsl/errors.js';
import type { Parcel } from './parcel.js';
import type { TaskName } from './tasks.js';

/** The cells of `Request.control`: the next piece that nobody has taken, and 1 once all must stop. */
export const [NEXT, STOP] = [0, 1];

export interface Request {
  readonly task: TaskName;
  readonly job: Parcel;
  readonly pieces: number;
  readonly backend: { readonly name: BackendName; readonly engine?: string; readonly checked: boolean };
  /** Memory shared by all threads of the job. */
  readonly control: Int32Array;
  /** Shared memory, in whose one cell this worker counts its progress. */
  readonly done: Float64Array;
}

export interface Failure {
  /** −1 if it came before any piece. */
  readonly piece: number;
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

export interface Reply {
  readonly results: [piece: number, result: unknown][];
  readonly warnings: string[];
  failure?: Failure;
}

const CLASSES: Readonly<Record<string, new (message: string) => Error>> = {
  InputError,
  ModelError,
  RangeError,
  TypeError,
};

export function toFailure(piece: number, error: unknown): Failure {
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  return { piece, name, message, stack };
}

export const toError = ({ name, message, stack }: Failure): Error =>
  Object.assign(new (CLASSES[name] ?? Error)(message), { name, stack });
