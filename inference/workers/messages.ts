// What passes between the pool and a worker.
import type { MessagePort } from 'node:worker_threads';
import type { BackendName } from '../../dsl/backends/backend.js';
import { InputError, ModelError } from '../../dsl/errors.js';
import type { Standing } from '../pieces/journal.js';
import type { Parcel } from './parcel.js';

/**
 * The cells of `Request.control`: the first of the pieces that nobody has taken; 1 once all must save and stop; how
 * often they were asked to save; and how many entries are sent but not yet kept.
 */
export const [NEXT, STOP, SAVES, UNREAD] = [0, 1, 2, 3];

export interface Request {
  readonly task: string;
  readonly job: Parcel;
  readonly pieces: readonly { readonly piece: number; readonly standing?: Standing }[];
  readonly streams: boolean;
  /** Takes the entries of the batch. */
  readonly port: MessagePort;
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
