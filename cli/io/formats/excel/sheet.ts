// The filled cells of a worksheet. The range that it claims, and cells that have only a style, are ignored.
import type { Row } from '../../text-table.js';
import { checkSize } from '../size.js';
import { cellText, isText, numberText, type Style } from './cells.js';
import { type Archive, damaged } from './zip.js';

export interface Book {
  readonly file: string;
  readonly archive: Archive;
  readonly strings: readonly string[];
  readonly styles: readonly Style[];
  readonly from1904: boolean;
}

/** From 1, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column;
}

export async function holdsAnything(archive: Archive, part: string): Promise<boolean> {
  let found = false;
  await archive.scan(part, { open: (name) => (found ||= name === 'v' || name === 'is') }, () => found);
  return found;
}

export async function readSheet(book: Book, part: string): Promise<{ rows: Row[]; percentages: number }> {
  const { file, strings, styles } = book;
  const rows: { number: number; cells: string[] }[] = [];
  let [row, column, width, percentages] = [0, 0, 0, 0];
  let cell = { type: '', style: 0, value: '', formula: false };

  function textOf({ type, style, value, formula }: typeof cell): string {
    // A blank here would pass for zero.
    if (value === '') return formula && type !== 'str' ? '#NOT-CALCULATED!' : '';
    if (type === 's') {
      const text = strings[Number(value)];
      if (text === undefined) throw damaged(file, `the text of a cell in row ${row} is missing`);
      return text;
    }
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    if (type !== 'n') return cellText(value);
    if (styles[style] === 'percent') percentages++;
    return numberText(value.trim(), styles[style], book.from1904);
  }

  function store(text: string): void {
    if (rows.at(-1)?.number !== row) rows.push({ number: row, cells: [] });
    const { cells } = rows[rows.length - 1];
    if (column <= cells.length) throw damaged(file, `the cells of row ${row} are out of order`);
    width = Math.max(width, column);
    checkSize(file, rows.length, width);
    // Setting a far index leaves the array sparse, so a table that is refused later has cost nothing.
    cells[column - 1] = text;
  }

  await book.archive.scan(part, {
    open(name, attribute) {
      if (name === 'row') {
        const number = Number(attribute('r') ?? row + 1);
        if (!(Number.isInteger(number) && number > row))
          throw damaged(file, `the rows after row ${row} are out of order`);
        checkSize(file, number, 1);
        [row, column] = [number, 0];
      } else if (name === 'c') {
        const reference = attribute('r');
        column = reference === undefined ? column + 1 : columnOf(reference);
        cell = { type: attribute('t') ?? 'n', style: Number(attribute('s') ?? 0), value: '', formula: false };
      }
    },
    close(name, text, path) {
      if (name === 'v' || isText(name, path)) cell.value += text;
      else if (name === 'f') cell.formula = true;
      else if (name === 'c') {
        const content = textOf(cell);
        if (content !== '') store(content);
      }
    },
  });
  for (const each of rows) {
    const sparse = each.cells;
    each.cells = new Array<string>(width).fill('');
    sparse.forEach((text, i) => (each.cells[i] = text));
  }
  return { rows, percentages };
}
