import { type BatchHeading, type Journal, openBatch } from './journal.js';

export interface Pieces extends Omit<BatchHeading, 'stateful'> {
  readonly journal?: Journal;
  /** Told how many of this process's pieces are done. */
  progress?(done: number, total: number): void;
}

/**
 * The results of independent pieces, such as folds, which are done in turn in this thread. A result must be plain
 * data. Each piece gets a journal for the chains that it runs.
 */
export async function eachPiece<Result>(
  { journal, progress, ...heading }: Pieces,
  work: (piece: number, journal: Journal | undefined) => Promise<Result>,
): Promise<Result[]> {
  const batch = openBatch<Result>(journal, { ...heading, stateful: false });
  const pending = batch.share.filter((piece) => !batch.standing(piece));
  let done = batch.share.length - pending.length;
  for (const piece of pending) {
    await batch.breathe();
    if (batch.order() === 'stop') break;
    batch.keep({ piece, done: 1, part: await work(piece, batch.within(piece)) });
    progress?.(++done, batch.share.length);
  }
  batch.conclude();
  return Array.from({ length: heading.pieces }, (_, piece) => [...batch.parts(piece)][0]);
}
