// Fortran's free format: values parted by blanks or commas, text in quotes, and `3*0` for three zeros.
import { InputError } from '../../../dsl/index.js';
import { parseDecimal } from '../../../models/decimal.js';
import type { Row } from '../text-table.js';

/** A quoted or a plain value with the comma that ends it, or a comma alone, which is an empty value. */
const VALUE = /(?:'([^']*)'(?![^\s,])|"([^"]*)"(?![^\s,])|([^\s,]+))\s*,?|,/g;

/** The lines that hold anything, each with its values. */
export function toLines(text: string): Row[] {
  return text.split(/\r\n|\r|\n/).flatMap((line, index) => {
    const cells = Array.from(line.matchAll(VALUE), (found) =>
      (found[1] ?? found[2] ?? found[3] ?? '').trim(),
    );
    return cells.some((cell) => cell !== '') ? [{ number: index + 1, cells }] : [];
  });
}

/** Without the empty values that a spreadsheet pads a short line with. */
export const filled = ({ cells }: Row): string[] =>
  cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);

export const lineError = (file: string, { number }: Pick<Row, 'number'>, problem: string): InputError =>
  new InputError(`${file}, line ${number}: ${problem}`);

/** Double precision has D for E. */
export const toNumber = (text: string): number => parseDecimal(text.replace(/d/i, 'e'));

/** How often a value stands, and the value. */
export function repeated(text: string): [count: number, value: string] {
  const found = /^([1-9]\d*)\*(.*)$/.exec(text);
  return found ? [Number(found[1]), found[2]] : [1, text];
}
