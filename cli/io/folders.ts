import { existsSync, mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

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
