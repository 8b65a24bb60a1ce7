// The text of a workbook's cells: shared strings, and numbers as their styles mean them.
import { parseDecimal } from '../../../../models/decimal.js';
import { checkSize } from '../size.js';
import { clean } from '../clean.js';
import type { Archive } from './zip.js';

export type Style = 'number' | 'date' | 'percent';

/** Excel writes a control character as `_x000D_`. */
export const cellText = (text: string): string =>
  clean(text.replace(/_x([0-9A-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))));

/** Whether a `t` element is part of the text, and not a guide to its pronunciation. */
export const isText = (name: string, path: readonly string[]): boolean =>
  name === 't' && path.at(-2) !== 'rPh';

export async function readStrings(file: string, archive: Archive, part?: string): Promise<string[]> {
  const strings: string[] = [];
  if (part === undefined) return strings;
  let runs = '';
  await archive.scan(part, {
    close(name, text, path) {
      if (isText(name, path)) runs += text;
      if (name !== 'si') return;
      checkSize(file, strings.push(cellText(runs)), 1);
      runs = '';
    },
  });
  return strings;
}

/** Numbers below 164 are built in (ECMA-376, part 1, 18.8.30). */
function styleOf(id: number, code?: string): Style {
  if (code === undefined) {
    if (id === 9 || id === 10) return 'percent';
    return (id >= 14 && id <= 22) ||
      (id >= 27 && id <= 36) ||
      (id >= 45 && id <= 47) ||
      (id >= 50 && id <= 58)
      ? 'date'
      : 'number';
  }
  const symbols = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  if (symbols.includes('%')) return 'percent';
  return /[dmyhs]/i.test(symbols) && !/[#?]|^0|general|standard/i.test(symbols) ? 'date' : 'number';
}

export async function readStyles(file: string, archive: Archive, part?: string): Promise<Style[]> {
  const styles: Style[] = [];
  if (part === undefined) return styles;
  const codes = new Map<number, string | undefined>();
  await archive.scan(part, {
    open(name, attribute, path) {
      if (name === 'numFmt' && path.at(-2) === 'numFmts')
        codes.set(Number(attribute('numFmtId')), attribute('formatCode'));
      if (name === 'xf' && path.at(-2) === 'cellXfs') {
        const id = Number(attribute('numFmtId'));
        styles.push(styleOf(id, codes.get(id)));
      }
      checkSize(file, styles.length + codes.size, 1);
    },
  });
  return styles;
}

/** A date is written as one, so that a count which Excel took for a date is refused and not read as 45,000. */
export function numberText(text: string, style: Style | undefined, from1904: boolean): string {
  const value = parseDecimal(text);
  if (Number.isNaN(value)) return text;
  if (style === 'percent') return String(Number((value * 100).toPrecision(15)));
  if (style !== 'date') return String(value);
  const date = new Date(Date.UTC(1899, 11, 30) + Math.round((value + (from1904 ? 1462 : 0)) * 86400) * 1000);
  return Number.isNaN(date.getTime()) ? '#DATE!' : date.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}
