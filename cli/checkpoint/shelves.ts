// The files of one batch: two for each chain, or one log of the results of all pieces.
import { existsSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import type { Batch, Entry, Standing } from '../../inference/pieces/journal.js';
import { decode } from './encoding.js';
import { appendFrame, flush, readFrames, replaceFrame } from './frames.js';

export interface Shelf<Part> extends Pick<Batch<Part>, 'standing' | 'parts'> {
  /** With `durable`, waits for the disk. */
  keep(entry: Entry<Part>, durable: boolean): void;
}

/** Hears of a file whose checksum fails. What it held is done again. */
export type Damaged = (file: string) => void;

interface SavedState extends Standing {
  /** The length of the draws' file at this state. Anything beyond was written later. */
  readonly bytes: number;
}

function holdsBytes(file: string, bytes: number): boolean {
  for (const { content, end } of readFrames(file))
    if (!content || end >= bytes) return Boolean(content) && end === bytes;
  return false;
}

/** Draws are only ever appended, and a state is replaced whole after them. */
export function chainShelf<Part>(folder: string, damaged: Damaged): Shelf<Part> {
  const standings = new Map<number, Standing | undefined>();
  const filesOf = (piece: number): string[] =>
    ['state', 'draws'].map((end) => join(folder, `${piece + 1}.${end}`));

  function load(piece: number): Standing | undefined {
    const [stateFile, drawsFile] = filesOf(piece);
    const [frame] = readFrames(stateFile);
    const saved = frame?.content && (decode(frame.content) as SavedState);
    if (saved && holdsBytes(drawsFile, saved.bytes)) {
      truncateSync(drawsFile, saved.bytes);
      return saved;
    }
    if (existsSync(stateFile)) damaged(saved ? drawsFile : stateFile);
    for (const file of filesOf(piece)) rmSync(file, { force: true });
    return undefined;
  }

  return {
    standing(piece) {
      if (!standings.has(piece)) standings.set(piece, load(piece));
      return standings.get(piece);
    },
    keep({ piece, done, part, state }, durable) {
      const [stateFile, drawsFile] = filesOf(piece);
      const bytes = appendFrame(drawsFile, part);
      if (state === undefined) return;
      if (durable) flush(drawsFile);
      replaceFrame(stateFile, { done, bytes, state } satisfies SavedState, durable);
      // A piece goes on in the thread that has its state, or in a later run.
      standings.set(piece, { done });
    },
    *parts(piece) {
      const [, drawsFile] = filesOf(piece);
      for (const { content } of readFrames(drawsFile)) {
        if (!content) throw new Error(`${drawsFile} was damaged while the run went on.`);
        yield decode(content) as Part;
      }
    },
  };
}

/** Each shard has a log of its own, so a merge only has to put them side by side. */
export function resultShelf<Part>(folder: string, own: string, damaged: Damaged): Shelf<Part> {
  const results = new Map<number, Part>();
  const log = join(folder, `${own}.log`);
  for (const name of readdirSync(folder)
    .filter((each) => each.endsWith('.log'))
    .sort()) {
    const file = join(folder, name);
    let [length, sound] = [0, true];
    for (const { content, end } of readFrames(file)) {
      if (content) results.set(...(decode(content) as [number, Part]));
      else sound = false;
      length = end;
    }
    if (!sound) damaged(file);
    truncateSync(file, length);
  }
  return {
    standing: (piece) => (results.has(piece) ? { done: 1 } : undefined),
    keep({ piece, part }, durable) {
      appendFrame(log, [piece, part]);
      if (durable) flush(log);
      results.set(piece, part);
    },
    parts: (piece) => [results.get(piece)!],
  };
}
