// A list of taxon names to replace.
import { nameKey } from '../layout/names.js';
import { cellError, quoted, type Row, type TextTable } from '../text-table.js';

export interface Synonyms {
  readonly file: string;
  /** The final name for each name's key. */
  readonly names: ReadonlyMap<string, string>;
  /** The names to replace, as they are written. */
  readonly replaced: readonly string[];
}

const FROM = /^(from|synonyms?|old|original|variant)([ _.]?(name|taxon))?$/i;
const TO = /^(to|accepted|new|harmoni[sz]ed)([ _.]?(name|taxon))?$/i;

interface Entry {
  readonly row: Row;
  readonly to: string;
}

/** A header that is not known as one is read as a pair, which matches no taxon and so does no harm. */
function findColumns(table: TextTable): { from: number; to: number; rows: readonly Row[] } {
  const { header, rows } = table;
  const [from, to] = [FROM, TO].map((heading) => header.cells.findIndex((cell) => heading.test(cell)));
  if (from >= 0 && to >= 0) return { from, to, rows };
  if (header.cells.length !== 2) {
    const problem =
      `a list of synonyms needs two columns, and this has ${header.cells.length}. Head the names to replace ` +
      "'from' and the names to use 'to'. Other columns are then ignored.";
    throw cellError(table, header, 0, problem);
  }
  if (from === 1 || to === 0) return { from: 1, to: 0, rows };
  return { from: 0, to: 1, rows: from === 0 || to === 1 ? rows : [header, ...rows] };
}

export function toSynonyms(table: TextTable): Synonyms {
  const columns = findColumns(table);
  const entries = new Map<string, Entry>();
  for (const row of columns.rows) {
    const [from, to] = [row.cells[columns.from], row.cells[columns.to]];
    const refuse = (problem: string): Error => cellError(table, row, columns.to, problem);
    if (from === '' && to === '') continue;
    if (from === '')
      throw refuse(`there is no name for ${quoted(to)} to replace. Give one, or delete the row.`);
    if (to === '') {
      throw refuse(
        `${quoted(from)} has no new name. Give one, or delete the row to keep the name. --skip leaves a taxon out.`,
      );
    }
    const earlier = entries.get(nameKey(from));
    if (earlier && nameKey(earlier.to) !== nameKey(to)) {
      throw refuse(
        `${quoted(from)} becomes ${quoted(to)} here, but ${quoted(earlier.to)} in row ${earlier.row.number}. ` +
          'A taxon cannot be split: keep one of the rows.',
      );
    }
    if (!earlier) entries.set(nameKey(from), { row, to });
  }

  // A new name may itself be replaced. Each is followed to its end once.
  const names = new Map<string, string>();
  for (const start of entries.keys()) {
    const path = new Set<string>();
    let [key, name] = [start, ''];
    while (entries.has(key) && !names.has(key)) {
      const { row, to } = entries.get(key)!;
      if (path.has(key)) {
        const problem = `${quoted(to)} leads back to ${quoted(name)}. Choose one name to keep, and delete the row that replaces it.`;
        throw cellError(table, row, columns.to, problem);
      }
      path.add(key);
      name = to;
      if (nameKey(to) === key) break;
      key = nameKey(to);
    }
    for (const step of path) names.set(step, names.get(key) ?? name);
  }
  return {
    file: table.file,
    names,
    replaced: Array.from(entries.values(), ({ row }) => row.cells[columns.from]),
  };
}
