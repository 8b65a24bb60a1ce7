// Files of records that carry their own checksums. A frame is its content's length in 4 bytes, little-endian; the
// same with every bit flipped; the SHA-256 of the content; and the content.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { encode } from './encoding.js';

const HEAD_BYTES = 40;

function checksum(chunks: readonly Uint8Array[]): Buffer {
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest();
}

function withFile<T>(path: string, mode: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, mode);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function frameOf(value: unknown): Uint8Array[] {
  const content = encode(value);
  const length = content.reduce((sum, chunk) => sum + chunk.length, 0);
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32LE(length, 0);
  head.writeUInt32LE(~length >>> 0, 4);
  checksum(content).copy(head, 8);
  return [head, ...content];
}

function writeAll(descriptor: number, chunks: readonly Uint8Array[]): void {
  // One call may write only some, without an error, as when the disk fills.
  let skip = fs.writevSync(descriptor, chunks);
  for (const chunk of chunks) {
    if (skip < chunk.length) fs.writeFileSync(descriptor, chunk.subarray(skip));
    skip = Math.max(0, skip - chunk.length);
  }
}

/** Gives the file's new length. */
export const appendFrame = (path: string, value: unknown): number =>
  withFile(path, 'a', (descriptor) => {
    writeAll(descriptor, frameOf(value));
    return fs.fstatSync(descriptor).size;
  });

/** Waits until the file would survive a power cut. */
export const flush = (path: string): void => withFile(path, 'a', fs.fsyncSync);

/** The file is its old self or its new one, whenever the process is killed. With `durable`, after a power cut too. */
export function replaceFile(path: string, chunks: readonly Uint8Array[], durable: boolean): void {
  withFile(`${path}.new`, 'w', (descriptor) => {
    writeAll(descriptor, chunks);
    if (durable) fs.fsyncSync(descriptor);
  });
  fs.renameSync(`${path}.new`, path);
}

export const replaceFrame = (path: string, value: unknown, durable: boolean): void =>
  replaceFile(path, frameOf(value), durable);

export interface Frame {
  /** Nothing if the frame is damaged. Its memory is used again for the next frame. */
  readonly content?: Buffer;
  /** Where the next frame starts. */
  readonly end: number;
}

/** A last frame that was cut short, as by a kill, is passed over. A damaged length ends the file. */
export function* readFrames(path: string): Generator<Frame> {
  if (!fs.existsSync(path)) return;
  const descriptor = fs.openSync(path, 'r');
  try {
    const { size } = fs.fstatSync(descriptor);
    const head = Buffer.alloc(HEAD_BYTES);
    let room = Buffer.alloc(0);
    for (let at = 0; at + HEAD_BYTES <= size;) {
      fs.readSync(descriptor, head, 0, HEAD_BYTES, at);
      const length = head.readUInt32LE(0);
      if (head.readUInt32LE(4) !== ~length >>> 0) return yield { end: at };
      if (at + HEAD_BYTES + length > size) return;
      if (room.length < length) room = Buffer.alloc(length);
      const content = room.subarray(0, length);
      fs.readSync(descriptor, content, 0, length, at + HEAD_BYTES);
      at += HEAD_BYTES + length;
      yield { content: checksum([content]).equals(head.subarray(8)) ? content : undefined, end: at };
    }
  } finally {
    fs.closeSync(descriptor);
  }
}
