// Numbers as people write them, with either decimal mark and with marks between thousands.
import type { Task } from '../task.js';
import { cellError, quoted, type Row, type TextTable } from '../text-table.js';

type Mark = '.' | ',';

const WRITTEN: Readonly<Record<Mark, RegExp>> = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}([, ']\d{3}){1,5})(\.\d*)?|\.\d+)(e[+-]?\d+)?( ?%)?$/i,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}([. ']\d{3}){1,5})(,\d*)?|,\d+)(e[+-]?\d+)?( ?%)?$/i,
};

export const looksNumeric = (text: string): boolean => WRITTEN['.'].test(text) || WRITTEN[','].test(text);

/** A name such as `12,5`, which is a depth, with a point. */
export const withPoint = (name: string): string => (/^-?\d+,\d+$/.test(name) ? name.replace(',', '.') : name);

type Cell = readonly [row: Row, column: number];

/** The first cell that is a number only with a decimal point, only with a comma, and with either. */
function gatherEvidence(table: TextTable, marks: RegExp): Partial<Record<Mark | 'either', Cell>> {
  const evidence: Partial<Record<Mark | 'either', Cell>> = {};
  for (const row of table.rows) {
    const { cells } = row;
    for (let column = 1; column < cells.length; column++) {
      const text = cells[column];
      if (text.length < 2 || !marks.test(text)) continue;
      const [point, comma] = [WRITTEN['.'].test(text), WRITTEN[','].test(text)];
      if (point || comma) evidence[point && comma ? 'either' : point ? '.' : ','] ??= [row, column];
    }
  }
  return evidence;
}

function findMark(table: TextTable, task: Task): Mark {
  const { delimiter, format } = task.found;
  if (format !== 'text') return '.';
  // Programs that write commas or spaces between cells put no points between thousands.
  const usualPoint = delimiter === ',' || delimiter === ' ';
  const { '.': point, ',': comma, either } = gatherEvidence(table, /[.,]/);
  const textOf = ([row, column]: Cell): string => quoted(row.cells[column]);
  const cure = `Add ${task.flag('decimal', 'point')} or ${task.flag('decimal', 'comma')}.`;
  if (point && comma && delimiter !== ',') {
    const problem = `${textOf(comma)} has a decimal comma, but ${textOf(point)} has a decimal point. Write them alike.`;
    throw cellError(table, ...comma, `${problem} ${cure.replace('Add', 'Or add')}`);
  }
  if (point) return '.';
  if (comma) return ',';
  const doubtful = usualPoint ? gatherEvidence(table, /,/).either : either;
  if (!doubtful) return '.';
  const text = doubtful[0].cells[doubtful[1]];
  const problem = `${quoted(text)} may have three decimals or be ${text.replace(/[.,]/, '')}, and no other number shows which.`;
  throw cellError(table, ...doubtful, `${problem} ${cure}`);
}

/** Rewrites each number with a decimal point and nothing between its thousands. Other text stays as it is. */
export function withPlainNumbers(table: TextTable, task: Task): TextTable {
  const { format, delimiter } = task.found;
  const mark = (task.found.decimal = task.choices.decimal ?? findMark(table, task));
  if (mark === ',') task.found.notes.push('commas were read as decimal marks.');
  // A workbook's own numbers have points, whatever its cells of text have.
  const foreign = mark === '.' ? /[, ']/ : format === 'text' ? /[., ']/ : /[, ']/;
  const between = mark === '.' ? /[, ']/g : /[. ']/g;
  const plain = (text: string, column: number): string => {
    if (column === 0) return mark === ',' || (delimiter ?? ',') !== ',' ? withPoint(text) : text;
    if (text.length < 2 || !foreign.test(text) || !WRITTEN[mark].test(text)) return text;
    return text.replace(between, '').replace(',', '.');
  };
  return { ...table, rows: table.rows.map(({ number, cells }) => ({ number, cells: cells.map(plain) })) };
}
