// From bytes to text with `\n` between its lines.
import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { InputError } from '../../../dsl/index.js';
import type { Task } from '../task.js';
import { quoted } from '../text-table.js';

const MARKS: readonly (readonly [encoding: string, bytes: readonly number[]])[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** Digits and separators have a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (let i = start.indexOf(0); i >= 0; i = start.indexOf(0, i + 1)) zeros[i % 2]++;
  const [fewer, more] = zeros.toSorted((a, b) => a - b);
  if (more <= start.length / 8 || fewer > more / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function findEncoding(bytes: Uint8Array, task: Task): string {
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte))?.[0];
  const encoding = marked ?? task.choices.encoding?.toLowerCase() ?? unmarkedUtf16(bytes);
  if (encoding !== undefined) return encoding;
  if (isUtf8(bytes)) return 'utf-8';
  task.found.notes.push(
    `it is not UTF-8, so it was read as Windows-1252. If names look wrong, add ${task.flag('encoding', 'NAME')}.`,
  );
  return 'windows-1252';
}

function convert(bytes: Uint8Array, encoding: string, { file }: Task): string {
  if (/^utf-?8$/.test(encoding)) return new TextDecoder().decode(bytes);
  // Node's own decoder takes Windows-1252 for Latin-1. The library is loaded only here, since few files need it.
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof Iconv;
  if (/^(hex|base64|_)/.test(encoding) || !iconv.encodingExists(encoding)) {
    throw new InputError(
      `${file}: there is no encoding ${quoted(encoding)}. Give one such as utf-8, utf-16le, windows-1250 or macintosh.`,
    );
  }
  return iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding);
}

export function decode(bytes: Uint8Array, task: Task): string {
  const encoding = (task.found.encoding = findEncoding(bytes, task));
  const text = convert(bytes, encoding, task).replace(/\r\n?/g, '\n');
  const rowAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  const zero = text.indexOf('\0');
  if (zero >= 0) {
    throw new InputError(
      `${task.file}, row ${rowAt(zero)}: there is a zero byte, so this is neither text nor a format that Varve ` +
        'reads. Save the table as CSV or as an .xlsx workbook.',
    );
  }
  const damaged = text.indexOf('\uFFFD');
  if (damaged >= 0 && !(encoding === 'utf-8' && isUtf8(bytes))) {
    throw new InputError(
      `${task.file}, row ${rowAt(damaged)}: a character is not ${encoding}. Save the table as "CSV UTF-8", or ` +
        `name its encoding with ${task.flag('encoding', 'NAME')}.`,
    );
  }
  // Text that looks alike must match: composed accents, no-break spaces and the typographer's minus.
  // DOS ends a file with control-Z.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  if (encoding === 'utf-8' && isAscii(bytes)) return whole;
  return whole
    .normalize()
    .replace(/[\u00A0\u202F\u2009]/g, ' ')
    .replace(/\u2212(?=[\d.,])/g, '-');
}
