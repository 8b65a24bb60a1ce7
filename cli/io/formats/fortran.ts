// The fixed fields of one line, from a Fortran format such as (I5,3X,4(I4,F14.0)).
import { parseDecimal } from '../../../models/decimal.js';
import { MAX_NESTING } from '../limits.js';

export interface Field {
  readonly whole: boolean;
  readonly start: number;
  readonly end: number;
  /** The digits that follow the point when none is written. */
  readonly decimals: number;
}

const MAX_ITEMS = 1000;

/** The items in order, with repeats and groups written out. */
function expand(format: string): string[] | undefined {
  const groups = [{ repeat: 1, items: [] as string[] }];
  const token = /(\d*)(\(|[IFEG]\d+(?:\.\d+)?|X|T\d+)|\)|,/y;
  for (let match = token.exec(format); match; match = token.exec(format)) {
    const [text, count, item] = match;
    if (text === ',') continue;
    const repeat = Number(count || 1);
    if (item === '(') {
      if (groups.push({ repeat, items: [] }) > MAX_NESTING) return undefined;
      continue;
    }
    const done = text === ')' ? groups.pop()! : { repeat, items: [item] };
    const { items } = groups[groups.length - 1];
    if (done.repeat > MAX_ITEMS || items.length + done.repeat * done.items.length > MAX_ITEMS)
      return undefined;
    for (let i = 0; i < done.repeat; i++) items.push(...done.items);
    if (groups.length === 1) return items;
  }
  return undefined;
}

/** Nothing if the format is damaged, or has more than I, F, E, G, X and T. */
export function parseFormat(format: string): Field[] | undefined {
  let start = 0;
  return expand(format.toUpperCase().replace(/\s/g, ''))?.flatMap((item) => {
    const [width, decimals = 0] = item.slice(1).split('.').map(Number);
    const field = { whole: item[0] === 'I', start, end: start + width, decimals };
    start = item === 'X' ? start + 1 : item[0] === 'T' ? width - 1 : field.end;
    return /^[XT]/.test(item) ? [] : field;
  });
}

/** A blank is 0, and anything that does not fit the field is NaN. */
export function readField(line: string, { whole, start, end, decimals }: Field): number {
  const text = line.slice(start, end).trim();
  if (text === '') return 0;
  if (whole) return /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  return parseDecimal(/^[+-]?\d+$/.test(text) ? `${text}e-${decimals}` : text);
}
