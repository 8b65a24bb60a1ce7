import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export function removeIfEmpty(folder: string): void {
  if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
}

/** Makes a folder and its parents. Gives what removes again those that were new and are still empty. */
export function makeFolder(path: string): () => void {
  const folder = resolve(path);
  const first = mkdirSync(folder, { recursive: true });
  return () => {
    for (let made = folder; first && made.length >= first.length; made = dirname(made)) removeIfEmpty(made);
  };
}

/** Removes the temporary folders with that prefix, those of killed runs included. Only for the holder of the lock. */
export function sweep(folder: string, prefix: string): void {
  for (const name of readdirSync(folder)) {
    if (name.startsWith(prefix) && name.length === prefix.length + 6)
      rmSync(join(folder, name), { recursive: true });
  }
}
