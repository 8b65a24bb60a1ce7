// The XML parts of a zip archive. They are unpacked as a stream, and never further than the archive says they go.
import zlib from 'node:zlib';
import { InputError } from '../../../../dsl/index.js';
import { MAX_UNPACKED_BYTES } from '../../limits.js';
import { PIECE, type Visitor, xmlScanner } from '../xml.js';

interface Entry {
  readonly flags: number;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packed: Buffer;
}

export interface Archive {
  has(part: string): boolean;
  /** Stops early once `enough` holds. */
  scan(part: string, visitor: Visitor, enough?: () => boolean): Promise<void>;
}

const [STORED, DEFLATED, IN_ZIP64] = [0, 8, 0xffffffff];

export const damaged = (file: string, problem: string): InputError =>
  new InputError(
    `${file}: the workbook is damaged (${problem}). Open it in a spreadsheet program, and save it again as .xlsx.`,
  );

/** The central directory (PKWARE's APPNOTE, 4.3.12 to 4.3.16, and 4.5.3). Reading out of bounds is a RangeError. */
function listEntries(zip: Buffer): Map<string, Entry> {
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  const long = (at: number): number => Number(zip.readBigUInt64LE(at));
  let at = zip.readUInt32LE(end < 0 ? -1 : end + 16);
  if (at === IN_ZIP64) at = long(long(end - 12) + 48);
  const entries = new Map<string, Entry>();
  for (let count = zip.readUInt16LE(end + 10); count > 0 && zip.readUInt32LE(at) === 0x02014b50; count--) {
    const extras = at + 46 + zip.readUInt16LE(at + 28);
    const comment = extras + zip.readUInt16LE(at + 30);
    let extra = extras;
    while (extra + 4 <= comment && zip.readUInt16LE(extra) !== 1) extra += 4 + zip.readUInt16LE(extra + 2);
    const [size, packedSize, header] = [24, 20, 42].map((offset) => {
      const value = zip.readUInt32LE(at + offset);
      return value === IN_ZIP64 ? long((extra += 8) - 4) : value;
    });
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const name = zip.toString('utf8', at + 46, extras).replaceAll('\\', '/');
    entries.set(name.toLowerCase(), {
      flags: zip.readUInt16LE(at + 8),
      method: zip.readUInt16LE(at + 10),
      checksum: zip.readUInt32LE(at + 16),
      size,
      packed: zip.subarray(start, start + packedSize),
    });
    at = comment + zip.readUInt16LE(at + 32);
  }
  return entries;
}

async function* unpack(file: string, { flags, method, packed }: Entry): AsyncGenerator<Buffer> {
  if (flags & 1 || (method !== STORED && method !== DEFLATED))
    throw damaged(file, 'it is encrypted, or packed in an unknown way');
  if (method === STORED) {
    for (let at = 0; at < packed.length; at += PIECE) yield packed.subarray(at, at + PIECE);
    return;
  }
  try {
    yield* zlib.createInflateRaw({ chunkSize: PIECE }).end(packed);
  } catch (error) {
    throw damaged(file, (error as Error).message);
  }
}

/** A pass of its own, because unpacking is far quicker than parsing, and so a false size is soon found. */
async function verify(file: string, entry: Entry): Promise<void> {
  let [size, checksum] = [0, 0];
  for await (const piece of unpack(file, entry)) {
    size += piece.length;
    if (size > entry.size) throw damaged(file, 'a part is larger than it claims');
    // Node has crc32 from 20.15.
    checksum = zlib.crc32?.(piece, checksum) ?? entry.checksum;
  }
  if (size !== entry.size || checksum !== entry.checksum) throw damaged(file, 'a checksum is wrong');
}

export function openArchive(file: string, bytes: Uint8Array): Archive {
  let entries: Map<string, Entry>;
  try {
    entries = listEntries(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (error) {
    throw error instanceof RangeError ? damaged(file, 'its list of contents is cut short') : error;
  }
  const checkUnpacked = (size: number): void => {
    if (size <= MAX_UNPACKED_BYTES) return;
    throw new InputError(
      `${file}: the workbook unpacks to more than the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MB. ` +
        'Save the one sheet as a workbook of its own, or as CSV.',
    );
  };
  const verified = new Set<Entry>();
  let unpacked = 0;

  async function scan(part: string, visitor: Visitor, enough = (): boolean => false): Promise<void> {
    const entry = entries.get(part.toLowerCase());
    if (!entry) throw damaged(file, 'a part is missing');
    if (!verified.has(entry)) {
      checkUnpacked((unpacked += entry.size));
      await verify(file, entry);
      verified.add(entry);
    }
    const scanner = xmlScanner(file, visitor);
    const decoder = new TextDecoder();
    for await (const piece of unpack(file, entry)) {
      scanner.write(decoder.decode(piece, { stream: true }));
      if (enough()) return;
    }
    scanner.end();
  }
  return { has: (part) => entries.has(part.toLowerCase()), scan };
}
