// What to say of a run that did not finish.
import { InputError } from '../../dsl/errors.js';
import { Interrupted } from '../checkpoint/interrupted.js';
import { noRoom } from '../checkpoint/no-room.js';
import type { RunFlags } from '../flags.js';
import { shellWord } from '../shell.js';

/** A user's model file puts its line on every error that passes through it, and keeps the first as the cause. */
const causesOf = (error: unknown): unknown[] =>
  error instanceof Error && error.cause !== undefined ? [error, ...causesOf(error.cause)] : [error];

export interface Failure {
  readonly error: unknown;
  /** Whether the checkpoint is to stay. */
  readonly keep: boolean;
}

/** `isLong` tells whether the checkpoint holds more than a moment's work. */
export function explainFailure(error: unknown, { out, shard }: RunFlags, isLong: boolean): Failure {
  const causes = causesOf(error);
  const onward = shard ? 'give the same command again.' : `run: varve resume ${shellWord(out)}`;
  const stopped = causes.find((each) => each instanceof Interrupted);
  if (stopped) {
    const message = `Stopped, and the work so far is saved. To go on, ${onward}`;
    return { error: new Interrupted(message, stopped.exitCode), keep: true };
  }
  const cure = isLong
    ? `The work so far is saved. Make room, and ${onward}`
    : 'Make room, and give the command again.';
  const full = noRoom(error, out, cure);
  if (full) return { error: full, keep: isLong };
  // Bad input would stop the run again at the same place.
  if (!isLong || causes.at(-1) instanceof InputError || !(error instanceof Error))
    return { error, keep: false };
  error.message += `\nThe work so far is saved. To try again from there, ${onward}`;
  return { error, keep: true };
}
