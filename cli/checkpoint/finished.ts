// What a finished run keeps of its checkpoint: the chains to which draws can be added.
import { existsSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ChainState } from '../../inference/chains/chain.js';
import { batchName, namesIn } from './batches.js';
import { decode } from './encoding.js';
import { readFrames } from './frames.js';
import { FINISHED, PIECES, UNFINISHED } from './layout.js';
import { LOCK_FILE } from './lock.js';
import { type Manifest, writeManifest } from './manifest.js';

const journalsOf = (checkpoint: string): string[] =>
  namesIn(join(checkpoint, PIECES))
    .map((name) => join(PIECES, name))
    .filter((journal) => statSync(join(checkpoint, journal)).isDirectory());

/**
 * The batches that stay right when draws are added: in each journal, the first chains and their annealing. Whatever
 * follows may rest on their draws. As paths from the checkpoint.
 */
function extensibleBatches(checkpoint: string): string[] {
  return journalsOf(checkpoint).flatMap((journal) => {
    const names = namesIn(join(checkpoint, journal));
    const first: string[] = [];
    while (names.includes(batchName(first.length + 1, 'annealing')))
      first.push(batchName(first.length + 1, 'annealing'));
    const chains = batchName(first.length + 1, 'chains');
    return names.includes(chains) ? [...first, chains].map((name) => join(journal, name)) : [];
  });
}

/** Removes all other batches. */
export function keepExtensible(checkpoint: string): void {
  const kept = new Set(extensibleBatches(checkpoint));
  for (const journal of journalsOf(checkpoint)) {
    for (const batch of namesIn(join(checkpoint, journal)).map((name) => join(journal, name))) {
      if (!kept.has(batch)) rmSync(join(checkpoint, batch), { recursive: true });
    }
  }
}

/** The most draws that any of those chains has saved. */
export function drawsSaved(checkpoint: string): number {
  const counts = extensibleBatches(checkpoint).flatMap((batch) => {
    const states = namesIn(join(checkpoint, batch)).filter((name) => name.endsWith('.state'));
    return states.flatMap((name) => {
      const [frame] = readFrames(join(checkpoint, batch, name));
      return frame?.content ? (decode(frame.content) as { state: ChainState }).state.draws : [];
    });
  });
  return counts.reduce((most, count) => Math.max(most, count), 0);
}

/** The run is finished by one move, before which its checkpoint is whole. So a kill at any point loses no work. */
export function retire(out: string, run: Manifest): void {
  const [unfinished, finished] = [join(out, UNFINISHED), join(out, FINISHED)];
  const aside = mkdtempSync(join(out, '.partial-'));
  if (existsSync(finished)) renameSync(finished, join(aside, FINISHED));
  const hasChains = extensibleBatches(unfinished).length > 0;
  renameSync(unfinished, hasChains ? finished : join(aside, UNFINISHED));
  if (hasChains) {
    rmSync(join(finished, LOCK_FILE));
    writeManifest(finished, { ...run, placing: undefined, warnings: undefined });
    keepExtensible(finished);
  }
  rmSync(aside, { recursive: true });
}
