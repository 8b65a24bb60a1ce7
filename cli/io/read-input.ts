import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../dsl/index.js';
import { MAX_FILE_BYTES } from './limits.js';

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

/** Undefined past the limit. A pipe has no size beforehand, so it is counted as it comes. */
function readWithinLimit(descriptor: number, limit: number): Buffer | undefined {
  const { size } = fstatSync(descriptor);
  const chunks: Buffer[] = [];
  for (let total = 0; Math.max(size, total) <= limit;) {
    const chunk = Buffer.allocUnsafe(Math.max(size - total, 2 ** 16));
    const length = readSync(descriptor, chunk);
    if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, length));
    total += length;
  }
  return undefined;
}

function readBytes(path: string, limit: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return readWithinLimit(descriptor, limit);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`${path}: ${REASONS[code] ?? `cannot be read (${message}). Check the path.`}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function readInput(
  path: string,
  limit = MAX_FILE_BYTES,
): { bytes: Uint8Array; fingerprint: Fingerprint } {
  const bytes = readBytes(path, limit);
  if (!bytes) {
    throw new InputError(
      `${path}: the file is larger than ${limit / 2 ** 20} MB, which is the limit. Check that it is the right file, or split it.`,
    );
  }
  return { bytes, fingerprint: { path, sha256: createHash('sha256').update(bytes).digest('hex') } };
}
