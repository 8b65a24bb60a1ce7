import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { InputError } from '../../dsl/index.js';

/** How run.json records an input. */
export interface Fingerprint {
  readonly path: string;
  readonly sha256: string;
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path.',
  EISDIR: 'this is a folder. Give the path of a file in it.',
  EACCES: 'you may not read this file. Check its permissions.',
};

export function readInput(path: string): { bytes: Uint8Array; fingerprint: Fingerprint } {
  try {
    const bytes = readFileSync(path);
    return { bytes, fingerprint: { path, sha256: createHash('sha256').update(bytes).digest('hex') } };
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`${path}: ${REASONS[code] ?? `cannot be read (${message}). Check the path.`}`);
  }
}
