// A journal in files: a folder for each batch, numbered in the order in which the run asks for them.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Batch,
  type BatchHeading,
  Deferred,
  type Journal,
  type PieceKind,
} from '../../inference/pieces/journal.js';
import { batchName, prepareBatch } from './batches.js';
import type { Pace } from './pace.js';
import { chainShelf, resultShelf } from './shelves.js';

/** The `index`-th of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface Keeping {
  readonly pace: Pace;
  /** The first batch of that kind is shared out, and ends this process's work in the journal. */
  readonly share?: Shard & { readonly kind: PieceKind };
  /** Told before each batch that is not inside another. */
  opening?(heading: BatchHeading): void;
  warn(message: string): void;
}

/** Marks a batch that shards have shared, so that the merge notices if some of it did not arrive. */
const SHARED_FILE = 'shared';

function openFiles<Part>(folder: string, heading: BatchHeading, keeping: Keeping): Batch<Part> {
  const { pace, warn } = keeping;
  const share = keeping.share?.kind === heading.kind ? keeping.share : undefined;
  const damaged = (file: string): void =>
    warn(`The checkpoint's file ${file} is damaged. What it held is computed again, with the same results.`);
  keeping.opening?.(heading);
  pace.listen();
  prepareBatch(folder, heading, warn);
  const shelf = heading.stateful
    ? chainShelf<Part>(folder, damaged)
    : resultShelf<Part>(folder, keeping.share ? `shard-${keeping.share.index}` : 'results', damaged);
  const all = Array.from({ length: heading.pieces }, (_, piece) => piece);
  if (!keeping.share && existsSync(join(folder, SHARED_FILE))) {
    const absent = all.filter((piece) => !shelf.standing(piece)).length;
    if (absent > 0)
      warn(
        `The shards' files lack ${absent} of the ${all.length} ${heading.kind}. They are computed here, with the same results.`,
      );
  }
  const inside = (piece: number): string => join(folder, `in-${piece + 1}`);
  // Waiting for the disk after each of many quick results would take longer than computing them.
  let flushing = false;
  return {
    share: all.filter((piece) => !share || piece % share.count === share.index - 1),
    streams: true,
    standing: shelf.standing,
    parts: shelf.parts,
    keep(entry) {
      shelf.keep(entry, heading.stateful ? pace.isLong() : flushing);
      flushing = false;
      if (existsSync(inside(entry.piece))) rmSync(inside(entry.piece), { recursive: true });
    },
    within: (piece) => fileJournal(join(inside(piece), 'fit'), { pace, warn }),
    breathe: pace.breathe,
    order() {
      const order = pace.order();
      flushing ||= order !== 'go';
      return order;
    },
    conclude() {
      pace.throwIfStopped();
      if (!share) return;
      writeFileSync(join(folder, SHARED_FILE), '');
      throw new Deferred();
    },
  };
}

export function fileJournal(folder: string, keeping: Keeping): Journal {
  let opened = 0;
  return {
    open: (heading) => openFiles(join(folder, batchName(++opened, heading.kind)), heading, keeping),
    branch: (name) => fileJournal(`${folder}-${name}`, keeping),
  };
}
