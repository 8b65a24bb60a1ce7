// Runs a command as far as its first long work, in a folder that is thrown away, to find bad input before a queue does.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Deferred, type Journal, type PieceKind } from '../../inference/pieces/journal.js';
import { shardFolder } from '../checkpoint/layout.js';
import { type Manifest, readManifest } from '../checkpoint/manifest.js';
import type { RunFlags } from '../flags.js';

export interface Findings {
  readonly run: Manifest;
  /** The results that the command will write. */
  readonly files: readonly string[];
  readonly splits: PieceKind;
  /** The most tasks that could be given work: 0 without long work, and Infinity if it is too early to tell. */
  readonly pieces: number;
}

export async function tryOut(command: (overrides: Partial<RunFlags>) => Promise<void>): Promise<Findings> {
  const found = { files: [] as readonly string[], splits: 'chains' as PieceKind, pieces: 0 };
  const journal: Journal = {
    open({ kind, pieces }) {
      const counts = (kind === 'annealing' ? 'chains' : kind) === found.splits;
      found.pieces = Math.max(found.pieces, counts ? pieces : Infinity);
      throw new Deferred();
    },
    branch: () => journal,
  };
  const trial: RunFlags['trial'] = (files, splits) => {
    Object.assign(found, { files, splits });
    return journal;
  };
  const [out, shard] = [mkdtempSync(join(tmpdir(), 'varve-')), { index: 1, count: 1 }];
  try {
    await command({ out, shard, trial });
    return { ...found, run: readManifest(join(out, shardFolder(shard))) };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
