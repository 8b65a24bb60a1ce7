// The four files of the BUMPER program. Their rows and columns match by position alone, so every count is checked.
import { InputError } from '../../../dsl/index.js';
import { counted } from '../../../models/wording.js';
import { checkShape } from '../text/size.js';
import { quoted, type Row } from '../text-table.js';
import { filled, lineError, repeated, toLines, toNumber } from './free-format.js';

export interface TextFile {
  readonly file: string;
  readonly text: string;
}

export type BumperTexts = Readonly<Record<'lakes' | 'species' | 'counts' | 'core', TextFile>>;

/** In each row a name, and then numbers as decimal text. */
export interface BumperInput {
  readonly taxa: readonly string[];
  readonly lakes: readonly Row[];
  readonly counts: readonly Row[];
  readonly core: readonly Row[];
}

type Warn = (message: string) => void;

/** The number on the first line, and the lines after it. */
function countedLines({ file, text }: TextFile, what: string, least: number): [count: number, lines: Row[]] {
  const [first, ...lines] = toLines(text);
  const cure = `Start the file with a line that holds only the number of ${what}${least > 0 ? '' : ', which may be 0'}.`;
  if (!first) throw new InputError(`${file} is empty. ${cure}`);
  const [count, next = ''] = first.cells;
  // A remark may follow the count. A number there is a row of data.
  if (!/^\d{1,9}$/.test(count) || Number(count) < least || !Number.isNaN(toNumber(next)))
    throw lineError(file, first, `${quoted(filled(first).join(' '))} is no number of ${what}. ${cure}`);
  return [Number(count), lines];
}

const tooFew = (file: string, count: number, found: number, what: string): InputError =>
  new InputError(
    `${file}: its first line gives ${count} ${what}, but it holds ${found}. Correct the one or the other.`,
  );

function warnOfRest(file: string, rest: readonly Row[], count: number, what: string, warn: Warn): void {
  if (rest.length === 0) return;
  warn(
    `${file} goes on at line ${rest[0].number}, after the ${count} ${what} that were asked for. The rest is left out, ` +
      'as the BUMPER program leaves it. Raise the number of them if it should count.',
  );
}

function listed(source: TextFile, what: string, warn: Warn): [wanted: Row[], more: boolean] {
  const [count, lines] = countedLines(source, what, 1);
  if (lines.length < count) throw tooFew(source.file, count, lines.length, what);
  warnOfRest(source.file, lines.slice(count), count, what, warn);
  return [lines.slice(0, count), lines.length > count];
}

/** The program lets names repeat. Here the second gets `_2`, so that results can be told apart. */
function distinct(names: readonly string[], file: string, warn: Warn): string[] {
  const taken = new Set(names);
  const copies = new Map<string, number>();
  const unique = names.map((name) => {
    let copy = (copies.get(name) ?? 0) + 1;
    while (copy > 1 && taken.has(`${name}_${copy}`)) copy++;
    copies.set(name, copy);
    if (copy === 1) return name;
    taken.add(`${name}_${copy}`);
    return `${name}_${copy}`;
  });
  const changed = unique.filter((name, index) => name !== names[index]);
  if (changed.length > 0) {
    warn(
      `${file} repeats ${counted(changed.length, 'name')}. Each is kept apart by a number, as in ${quoted(changed[0])}. ` +
        'Check that no line was entered twice.',
    );
  }
  return unique;
}

function named(rows: readonly Row[], file: string, warn: Warn): Row[] {
  const blank = rows.find(({ cells }) => cells[0] === '');
  if (blank) throw lineError(file, blank, 'the name is blank. Start the line with one.');
  const names = distinct(
    rows.map(({ cells }) => cells[0]),
    file,
    warn,
  );
  return rows.map(({ number, cells }, index) => ({ number, cells: cells.with(0, names[index]) }));
}

function readLake(file: string, line: Row): Row {
  const cells = filled(line);
  const value = toNumber(cells[1] ?? '');
  if (cells.length === 2 && !Number.isNaN(value))
    return { ...line, cells: [cells[0], cells[1].replace(/d/i, 'e')] };
  const problem =
    `${quoted(cells.join(' '))} is not one name and one number. Write a name that has spaces with _ or in quotes, ` +
    'a decimal mark as a point, and no further columns.';
  throw lineError(file, line, problem);
}

interface Matrix {
  readonly file: string;
  readonly lines: readonly Row[];
  readonly count: number;
  readonly taxa: readonly string[];
  readonly hasNames: boolean;
}

function percentage(file: string, line: Row, text: string, taxon: string): string {
  if (text === '0' || text === '') return '0';
  const value = toNumber(text);
  if (value >= 0) return String(value);
  const problem = `${quoted(text)} stands where the percentage of ${quoted(taxon)} should. Give each row a number of 0 or more for every taxon`;
  throw lineError(file, line, `${problem}, with blanks or commas between and no header.`);
}

/** Up to `count` rows, and the lines that are left. A row may run over several lines, but must end with one. */
function readRows({ file, lines, count, taxa, hasNames }: Matrix): [rows: Row[], rest: Row[]] {
  checkShape(file, Math.min(count, lines.length), taxa.length);
  const rows: Row[] = [];
  let next = 0;
  while (rows.length < count && next < lines.length) {
    const start = lines[next];
    const values: string[] = [];
    const uneven = (found: string): InputError =>
      lineError(
        file,
        start,
        `the row that starts here has ${found} values for ${counted(taxa.length, 'taxon', 'taxa')}. Give ` +
          `${hasNames ? 'one name without spaces' : 'no name'}, and then a percentage for each taxon in the list of species.`,
      );
    do {
      const line = lines[next++];
      const before = values.length;
      for (const cell of line.cells.slice(hasNames && line === start ? 1 : 0)) {
        const [times, text] = repeated(cell);
        if (cell === '' && values.length === taxa.length) continue;
        if (values.length + times > taxa.length) throw uneven(before > 0 ? String(before) : 'too many');
        const value = percentage(file, line, text, taxa[values.length]);
        for (let k = 0; k < times; k++) values.push(value);
      }
    } while (values.length < taxa.length && next < lines.length);
    if (values.length < taxa.length) throw uneven(String(values.length));
    rows.push({ number: start.number, cells: [hasNames ? start.cells[0] : '', ...values] });
  }
  return [rows, lines.slice(next)];
}

function readCore(source: TextFile, taxa: readonly string[], warn: Warn): Row[] {
  const { file } = source;
  const [count, lines] = countedLines(source, 'samples', 0);
  const [rows, rest] = readRows({ file, lines, count, taxa, hasNames: true });
  if (rows.length < count) throw tooFew(file, count, rows.length, 'samples');
  warnOfRest(file, rest, count, 'samples', warn);
  return named(rows, file, warn);
}

export function parseBumper(texts: BumperTexts, warn: Warn): BumperInput {
  const [lakeLines, moreLakes] = listed(texts.lakes, 'sites', warn);
  const lakes = named(
    lakeLines.map((line) => readLake(texts.lakes.file, line)),
    texts.lakes.file,
    warn,
  );
  const [speciesLines] = listed(texts.species, 'taxa', warn);
  const species = speciesLines.map((line) => ({ ...line, cells: [filled(line).join(' ').trim()] }));
  const taxa = named(species, texts.species.file, warn).map(({ cells }) => cells[0]);

  const { file, text } = texts.counts;
  const [rows, rest] = readRows({ file, lines: toLines(text), count: lakes.length, taxa, hasNames: false });
  if (rows.length < lakes.length || (rest.length > 0 && !moreLakes)) {
    throw new InputError(
      `${file} has ${rest.length > 0 ? 'more than ' : ''}${counted(rows.length, 'row')} of ${taxa.length} values for the ` +
        `${lakes.length} sites of ${texts.lakes.file}. Give a row for each site, in the same order.`,
    );
  }
  const counts = rows.map(({ number, cells }, site) => ({
    number,
    cells: cells.with(0, lakes[site].cells[0]),
  }));
  return { taxa, lakes, counts, core: readCore(texts.core, taxa, warn) };
}
