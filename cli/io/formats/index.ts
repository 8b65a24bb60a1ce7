// The field's formats. A file that none of them recognises is delimited text.
import type { Format } from './format.js';

const FORMATS: readonly Format[] = [];

export function recogniseFormat(bytes: Uint8Array): Format | undefined {
  const start = Buffer.from(bytes.subarray(0, 4096)).toString('latin1');
  return FORMATS.find((format) => format.recognises(start));
}
