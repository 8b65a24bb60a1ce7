// The folders of a journal's batches. Each has a heading, which says what work it holds.
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { BatchHeading, PieceKind } from '../../inference/pieces/journal.js';
import { decode } from './encoding.js';
import { readFrames, replaceFrame } from './frames.js';

const HEADING_FILE = 'heading';

/** `place` counts from 1. */
export const batchName = (place: number, kind: PieceKind): string => `${place}-${kind}`;

export const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);

/** Makes the batch's folder, and empties it unless it is known to hold this very work. */
export function prepareBatch(folder: string, heading: BatchHeading, warn: (message: string) => void): void {
  const file = join(folder, HEADING_FILE);
  const [frame] = readFrames(file);
  if (frame?.content) {
    if (JSON.stringify(decode(frame.content)) === JSON.stringify(heading)) return;
    warn(`The saved work in ${folder} had other settings, so it is done again, and so is what follows it.`);
    for (const name of namesIn(dirname(folder))) {
      if (parseInt(name) > parseInt(basename(folder)))
        rmSync(join(dirname(folder), name), { recursive: true });
    }
  } else if (namesIn(folder).some((name) => name !== `${HEADING_FILE}.new`)) {
    warn(
      `The checkpoint's file ${file} is damaged or missing. The work beside it is computed again, with the same results.`,
    );
  }
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  replaceFrame(file, heading, false);
}
