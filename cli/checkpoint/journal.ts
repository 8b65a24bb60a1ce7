// A journal in files: a folder for each batch, numbered in the order in which the run asks for them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Batch,
  type BatchHeading,
  Deferred,
  type Journal,
  type PieceKind,
} from '../../inference/pieces/journal.js';
import { decode } from './encoding.js';
import { readFrames, replaceFile } from './frames.js';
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

const HEADING_FILE = 'batch.json';

/** Makes the batch's folder, and empties it if it holds work of another kind. */
function prepare(folder: string, heading: BatchHeading, warn: Keeping['warn']): void {
  const [file, text] = [join(folder, HEADING_FILE), `${JSON.stringify(heading)}\n`];
  if (existsSync(file)) {
    if (readFileSync(file, 'utf8') === text) return;
    warn(`The saved work in ${folder} is damaged or had other settings, so it is done again.`);
    rmSync(folder, { recursive: true });
  }
  mkdirSync(folder, { recursive: true });
  replaceFile(file, [Buffer.from(text)], false);
}

function openFiles<Part>(folder: string, heading: BatchHeading, keeping: Keeping): Batch<Part> {
  const { pace, warn } = keeping;
  const share = keeping.share?.kind === heading.kind ? keeping.share : undefined;
  const damaged = (file: string): void =>
    warn(`The checkpoint's file ${file} is damaged. What it held is computed again, with the same results.`);
  keeping.opening?.(heading);
  pace.listen();
  prepare(folder, heading, warn);
  const shelf = heading.stateful
    ? chainShelf<Part>(folder, damaged)
    : resultShelf<Part>(folder, keeping.share ? `shard-${keeping.share.index}` : 'results', damaged);
  const inside = (piece: number): string => join(folder, `in-${piece + 1}`);
  // Waiting for the disk after each of many quick results would take longer than computing them.
  let flushing = false;
  return {
    share: Array.from({ length: heading.pieces }, (_, piece) => piece).filter(
      (piece) => !share || piece % share.count === share.index - 1,
    ),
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
      if (share) throw new Deferred();
    },
  };
}

export function fileJournal(folder: string, keeping: Keeping): Journal {
  let opened = 0;
  return {
    open: (heading) => openFiles(join(folder, `${++opened}-${heading.kind}`), heading, keeping),
    branch: (name) => fileJournal(`${folder}-${name}`, keeping),
  };
}

/**
 * The batches that stay right when draws are added: in each journal under `root`, the first chains and their
 * annealing. Whatever follows may rest on their draws. As paths from `root`.
 */
export function extensibleBatches(root: string): string[] {
  return (existsSync(root) ? readdirSync(root) : []).flatMap((journal) => {
    const batches = readdirSync(join(root, journal)).sort((a, b) => parseInt(a) - parseInt(b));
    const last = batches.findIndex((name) => !name.endsWith('-annealing'));
    return batches[last]?.endsWith('-chains')
      ? batches.slice(0, last + 1).map((name) => join(journal, name))
      : [];
  });
}

/** The most draws that any chain under `root` has saved. */
export function drawsSaved(root: string): number {
  const counts = extensibleBatches(root).flatMap((batch) => {
    const [frame] = readFrames(join(root, batch, '1.state'));
    return frame?.content ? (decode(frame.content) as { state: { draws: number } }).state.draws : [];
  });
  return Math.max(0, ...counts);
}
