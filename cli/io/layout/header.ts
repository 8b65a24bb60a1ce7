// Finds the header among rows as someone typed them, and makes a table whose rows are all as long as it.
import { InputError } from '../../../dsl/index.js';
import { counted } from '../../../models/wording.js';
import { isMissingWord } from '../missing.js';
import { holdsAbundances, isMatrix, type Task } from '../task.js';
import { looksNumeric } from '../text/numbers.js';
import { checkShape } from '../text/size.js';
import { quoted, type Row } from '../text-table.js';
import { isDepthOrAge, mayNameSamples, namesSamples, namesTaxa } from './headings.js';
import { among, countAmong } from './names.js';
import { areDistinct } from './reshape.js';

/** The header is looked for in so many rows. */
const REACH = 100;
const UNIT =
  /^([([].*[)\]]|%|‰|°\s?[CNE]|deg ?C|[cm]?m|units?|counts?|n|(cal\.? )?(ka|kyr|yrs?|years?)( ?(BP|AD|CE))?|(cal\.? ?)?BP|AD|CE|-)$/i;

const filled = ({ cells }: Row): string[] => cells.filter(Boolean);
const span = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
const hasNumber = (row?: Row): boolean => row?.cells.some(looksNumeric) ?? false;
const isWords = (row: Row): boolean => !hasNumber(row) && !filled(row).some(isMissingWord);

function isUnits(row: Row): boolean {
  const [first, ...rest] = row.cells;
  const units = rest.filter(Boolean);
  if (units.length === 0 || hasNumber(row) || (!UNIT.test(first || '-') && units.every(isMissingWord)))
    return false;
  // `count` and `Year AD` are units, and also headings.
  if (units.some((cell) => namesTaxa(cell) || namesSamples(cell))) return false;
  return (
    /^units?$/i.test(first) ||
    (units.every((unit) => UNIT.test(unit)) && (first === '' || UNIT.test(first))) ||
    (first === '' && units.some((unit) => UNIT.test(unit)))
  );
}

/** The first row that is about as full as any, unless what follows it shows it to be a title or a row of groups. */
function findHeader(rows: readonly Row[], task: Task): number {
  const top = rows.slice(0, REACH);
  const sizes = top.map((row) => filled(row).length);
  const most = Math.max(...sizes);
  const lacksCorner = (i: number): boolean =>
    most === 2 && hasNumber(top[i + 1]) && (top[i].cells[0] === '' || top[i].cells.length === 1);
  const isComment = (i: number): boolean =>
    /^#(\s|$)/.test(top[i].cells[0]) && top[i].cells.length !== top.at(-1)!.cells.length;
  const first = Math.max(
    0,
    top.findIndex((_, i) => (2 * sizes[i] > most || lacksCorner(i)) && !isComment(i)),
  );
  if (task.kind === 'list') return first;

  const inFirst = among(filled(top[first]));
  const isWanted = among(task.known.columns);
  let header = first;
  for (let i = first + 1; i < top.length - 1 && top.slice(first, i).filter(hasNumber).length <= 3; i++) {
    const names = filled(top[i]);
    if (
      !isWords(top[i]) ||
      isUnits(top[i]) ||
      !areDistinct(names) ||
      (top[i].number > top[i - 1].number + 1 && names.some(inFirst))
    )
      continue;
    const apart = top[i].number > top[i - 1].number + 1;
    const better =
      sizes[i] > sizes[header] ||
      countAmong(names.slice(1), isWanted) > countAmong(filled(top[header]), isWanted) ||
      (sizes[i] >= most - 1 && !hasNumber(top[header]) && !areDistinct(filled(top[header]))) ||
      (sizes[i] === sizes[header] &&
        (apart || (mayNameSamples(names[0]) && !mayNameSamples(top[header].cells[0]))));
    if (better) header = i;
  }
  return header;
}

function chosenHeader(rows: readonly Row[], task: Task): number {
  const { header } = task.choices;
  if (header === undefined) return findHeader(rows, task);
  const index = header === 0 ? 0 : rows.findIndex(({ number }) => number === header);
  if (index >= 0 && (header > 0 || task.kind === 'chronologies')) return index;
  throw new InputError(
    `${task.file}: row ${header} is empty or not there. Give --header the row that names the columns.`,
  );
}

/** Lines under the table that have only a first cell, and are no samples. */
function withoutFootnotes(body: readonly Row[], task: Task): readonly Row[] {
  const isSample = among([
    ...(task.known.samples ?? []),
    ...(task.known.columns ?? []),
    ...(task.choices.keep ?? []),
  ]);
  let end = body.length;
  for (let i = body.length - 1; i > 0 && span(body[i]) === 1 && !isSample(body[i].cells[0]); i--) {
    const [text] = body[i].cells;
    const apart = body[i].number > body[i - 1].number + 1;
    if (
      /^(#|\*|```|(notes?|source)\b)/i.test(text) ||
      (apart && task.kind !== 'list' && /\s\S+\s/.test(text))
    )
      end = i;
  }
  for (const { cells } of body.slice(end)) task.found.skipped.push({ name: cells[0], reason: 'a footnote' });
  return end === body.length ? body : body.slice(0, end);
}

function unevenRow(row: Row, width: number, task: Task): InputError {
  return new InputError(
    `${task.file}, row ${row.number}, column ${Math.min(row.cells.length, width) + 1}: the row has ` +
      `${counted(row.cells.length, 'cell')}, and the header ${width}. Give every row a cell for each column, and put ` +
      `double quotes around names and numbers that hold the separator. If the header or the separator was mistaken, ` +
      `add ${task.flag('header', 'ROW')} or ${task.flag('delimiter', 'NAME')}.`,
  );
}

/** R leaves out the heading of the row names. Rows are also one cell longer if they end in a separator, or split a number at its comma. */
function lacksFirstHeading(header: Row, body: readonly Row[], task: Task): boolean {
  const [first] = header.cells;
  const width = header.cells.length;
  if (first === '' || !body.every(({ cells }) => cells.length === width + 1)) return false;
  if (among(task.known.columns)(first) || among(task.known.samples)(first)) return true;
  const numbered = body.every(({ cells }, i) => cells[0] === String(i + 1));
  if (mayNameSamples(first)) return numbered && !body.every(({ cells }) => looksNumeric(cells[1]));
  if (body.every((row) => span(row) <= span(header))) {
    if (!isMatrix(task) || isDepthOrAge(first)) return false;
    throw new InputError(
      `${task.file}, row ${header.number}: every row has one cell more than the header, and ends in a blank, so ` +
        `${quoted(first)} may head the first column or the second. Start the header with 'sample', and a heading for each column after it.`,
    );
  }
  const maySplit = (cells: readonly string[]): boolean =>
    cells.some((cell, i) => i > 1 && /^\d+$/.test(cell) && /^-?\d+$/.test(cells[i - 1]));
  return (
    holdsAbundances(task) ||
    task.found.delimiter !== ',' ||
    !body.every(({ cells }) => maySplit(cells) && !cells.slice(1).some((cell) => /\d\.\d/.test(cell)))
  );
}

/** The header, and then the rows of data. */
export function fromHeaderOn(rows: readonly Row[], task: Task): Row[] {
  if (rows.length === 0) return [];
  const { skipped, notes } = task.found;
  const index = chosenHeader(rows, task);
  let header = rows[index];
  let body = withoutFootnotes(rows.slice(index + 1), task);
  if (body.length === 0) return [header];
  if (index > 0) {
    notes.push(
      `row ${header.number} was taken as the header, and what is above it as a title. If not, add ${task.flag('header', 'ROW')}.`,
    );
  }
  if (lacksFirstHeading(header, body, task)) {
    notes.push('the header is one cell short, as R writes it, so the first column was taken as names.');
    header = { ...header, cells: ['', ...header.cells] };
  }
  if (task.kind !== 'list' && isUnits(body[0])) {
    const units = body[0].cells;
    // The unit of an age must not be lost.
    const cells = header.cells.map((name, i) =>
      units[i] && units[i] !== '-' && isDepthOrAge(name) ? `${name} ${units[i]}` : name,
    );
    skipped.push({ name: `row ${body[0].number}`, reason: 'units' });
    [header, body] = [{ ...header, cells }, body.slice(1)];
  }

  const [least, width] = [span(header), header.cells.length];
  checkShape(task.file, body.length, width);
  if (body.every(({ cells }) => cells.length === width)) return [header].concat(body);
  const even = (row: Row): Row => {
    if (row.cells.length === width) return row;
    if (row.cells.length < least || span(row) > width) throw unevenRow(row, width, task);
    return { ...row, cells: header.cells.map((_, column) => row.cells[column] ?? '') };
  };
  return [header, ...body.map(even)];
}
