// The field's formats. A file that none of them recognises is delimited text.
import type { Format } from './format.js';
import { UNSUPPORTED } from './unsupported.js';

/** A format whose reader is loaded only when such a file is met. */
const lazily = (name: string, start: RegExp, load: () => Promise<{ read: Format['read'] }>): Format => ({
  name,
  recognises: (text) => start.test(text),
  read: async (source, choices) => (await load()).read(source, choices),
});

/* eslint-disable no-control-regex -- a zip archive starts with control characters */
const FORMATS: readonly Format[] = [
  lazily('Excel workbook', /^PK\x03\x04/, () => import('./excel/workbook.js')),
  lazily('Tilia', /^\s*<(TiliaFile|[?!][^]*<TiliaFile)\b/, () => import('./tilia.js')),
  lazily('Neotoma JSON', /^\s*("\s*)?(\[\s*)?\{(\s|\\n)*\\?"/, () => import('./neotoma.js')),
  lazily('PANGAEA', /^\s*"?\/\* DATA DESCRIPTION/, () => import('./pangaea.js')),
  lazily(
    'NOAA text',
    /^\s*"?#[^]*[\r\n]"?#[ \t]*(World Data (Service|Center) for Paleo|NOAA Paleoclimatology Program)/i,
    () => import('./noaa.js'),
  ),
  lazily('Cornell condensed', /^[^\r\n]*(\r\n?|\n) *\( *I\d+ *,/i, () => import('./cornell.js')),
  ...UNSUPPORTED,
];

function startOf(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 4096));
  const text = start.toString('latin1').replace(/\xC2?\xA0/g, ' ');
  // Every signature in a text format is ASCII, which UTF-16 only pads with zeros.
  const wide = /^(\xFF\xFE|\xFE\xFF|\0[^\0]\0|[^\0]\0[^\0]\0)/.test(text);
  return (wide ? text.replaceAll('\0', '') : text).replace(/^(\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF)/, '');
}

export function recogniseFormat(bytes: Uint8Array): Format | undefined {
  const start = startOf(bytes);
  return FORMATS.find((format) => format.recognises(start));
}
