// From text to rows of cells, with the separator found from the first lines.
import Papa from 'papaparse';
import { InputError } from '../../../dsl/index.js';
import { unguard } from '../formula-guard.js';
import type { Task } from '../task.js';
import type { Row } from '../text-table.js';
import { looksNumeric } from './numbers.js';

/** In the order in which they win a tie: a comma may be a decimal mark or part of a name, and a tab never is. */
const DELIMITERS = ['\t', ';', '|', ','];
const TRIAL = { characters: 2 ** 16, lines: 60 };

const splitAtSpaces = (line: string): string[] =>
  (line.match(/"[^"]*"(?!\S)|\S+/g) ?? []).map((cell) => (/^".*"$/.test(cell) ? cell.slice(1, -1) : cell));

function split(text: string, delimiter: string): { data: string[][]; unclosed?: number } {
  if (delimiter === ' ') return { data: text.split('\n').map(splitAtSpaces) };
  // A space before the opening mark would hide that a cell is quoted.
  const tight = text.includes(`${delimiter} "`)
    ? text.replace(/"[^"]*"|(?<=[,;\t|]) (?=")/g, (found) => (found === ' ' ? '' : found))
    : text;
  const { data, errors } = Papa.parse<string[]>(tight, { delimiter, newline: '\n' });
  return { data, unclosed: errors[0]?.row };
}

/** The right separator gives many numbers, and many rows of one length. */
function tryDelimiter(lines: readonly string[], delimiter: string): { score: number; regular: string[] } {
  const byWidth = new Map<number, string[]>();
  let numbers = 0;
  for (const line of lines) {
    const [cells = []] = split(line, delimiter).data;
    if (cells.length < 2) continue;
    numbers += cells.filter((cell) => looksNumeric(cell.trim())).length;
    if (!byWidth.get(cells.length)?.push(line)) byWidth.set(cells.length, [line]);
  }
  const regular = [...byWidth.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
  return { score: numbers + regular.length, regular };
}

function findDelimiter(text: string, { kind }: Task): string {
  const start = text.slice(0, TRIAL.characters);
  const lines = start
    .split('\n')
    .filter((line) => line.trim() !== '' && !line.startsWith('# '))
    .slice(0, TRIAL.lines);
  const present = DELIMITERS.filter((delimiter) => lines.some((line) => line.includes(delimiter)));
  const hasPlainComma = (line: string): boolean => /\D,|,\D/.test(line.replace(/"[^"]*"/g, 'x'));
  if (present.join('') === ',' && hasPlainComma(lines[0]) && lines.every((line) => line.includes(',')))
    return ',';
  const best = present
    .map((delimiter) => ({ delimiter, ...tryDelimiter(lines, delimiter) }))
    .reduce((a, b) => (b.score > a.score ? b : a), { delimiter: ',', score: 0, regular: [] });
  // Spaces are found in names too, so they count only where nothing else makes a table.
  const widthOf = (line = ''): number => split(line, best.delimiter).data[0]?.length ?? 0;
  const [first] = best.regular;
  // R's header is one cell short, and still part of the table.
  const shortHeader = widthOf(first) > 2 && widthOf(lines[lines.indexOf(first) - 1]) === widthOf(first) - 1;
  const makesTable =
    best.regular.length + Number(shortHeader) > lines.length / 2 &&
    (best.delimiter !== ',' || best.regular.some(hasPlainComma));
  if (kind === 'list' || makesTable) return best.delimiter;
  const spaces = tryDelimiter(lines, ' ');
  return spaces.score > best.score && spaces.regular.length >= best.regular.length ? ' ' : best.delimiter;
}

/** The rows that hold anything, which may differ in length. */
export function splitRows(whole: string, task: Task): Row[] {
  // Excel's way to name the separator.
  const named = /^"?sep=([,;\t|])"?[,;\t|]*(?=\n)/i.exec(whole);
  const text = named ? whole.slice(named[0].length) : whole;
  const delimiter = (task.found.delimiter =
    task.choices.delimiter ?? named?.[1] ?? findDelimiter(text, task));
  const { data, unclosed } = split(text, delimiter);
  if (unclosed !== undefined) {
    throw new InputError(
      `${task.file}, row ${unclosed + 1}: a quotation mark is not closed where its cell ends. Close it, or remove it.`,
    );
  }
  const rows: Row[] = [];
  // Most files have no space or quotation mark below their header, and trimming every cell would take a good part of the time.
  const spaced = /[^\S\n]|["']/.test(text.slice(text.indexOf('\n') + 1));
  data.forEach((cells, index) => {
    if (spaced || index === 0)
      for (let column = 0; column < cells.length; column++) cells[column] = unguard(cells[column].trim());
    if (cells.some(Boolean)) rows.push({ number: index + 1, cells });
  });
  return rows;
}
