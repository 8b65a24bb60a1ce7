// The tab-separated table under the description in a PANGAEA or NOAA file.
import { InputError } from '../../../dsl/index.js';
import { counted } from '../../../models/wording.js';
import { MAX_COLUMNS } from '../limits.js';
import { clean, unquoted, withPoint } from './clean.js';
import type { Series, Variable } from './columns.js';
import type { Dataset } from './dataset.js';
import { commonest, reasonFromName } from './not-taxa.js';
import { checkSize } from './size.js';

export interface Line {
  readonly number: number;
  readonly text: string;
}

export interface ArchiveTable {
  readonly headings: readonly string[];
  readonly numbers: readonly number[];
  readonly columns: readonly string[][];
}

export interface Column extends Series {
  readonly role: 'label' | 'depth' | 'age' | 'variable';
  readonly reason?: string;
}

/** The first line that holds anything is the header. Blank cells at the end of a row may be missing. */
export function splitTable(
  file: string,
  lines: Iterable<Line>,
  separator: string | RegExp = '\t',
): ArchiveTable {
  let headings: string[] = [];
  let columns: string[][] = [];
  const numbers: number[] = [];
  for (const { number, text } of lines) {
    if (text.trim() === '') continue;
    const cells = (separator === '\t' ? text.trimEnd() : text.trim())
      .split(separator, MAX_COLUMNS + 1)
      .map((cell) => unquoted(clean(cell)));
    checkSize(file, numbers.length + 1, Math.max(cells.length, headings.length));
    if (headings.length === 0) {
      [headings, columns] = [cells, cells.map(() => [])];
      continue;
    }
    // Without tabs, nothing shows which cell of a short row is the blank one.
    if (cells.length > headings.length || (separator !== '\t' && cells.length < headings.length)) {
      throw new InputError(
        `${file}, row ${number}: the row has ${counted(cells.length, 'cell')}, and the header ${headings.length}. ` +
          'Download the file again, or put one tab between cells.',
      );
    }
    numbers.push(number);
    columns.forEach((column, i) => column.push(withPoint(cells[i] ?? '')));
  }
  if (numbers.length === 0 || headings.length < 2) {
    throw new InputError(
      `${file}: no table with tabs between its cells follows the description. Download the file again.`,
    );
  }
  return { headings, numbers, columns };
}

/** Refuses a last row that stops early with no line end, which is how an interrupted download looks. */
export function checkComplete(file: string, text: string, { headings, numbers }: ArchiveTable): void {
  const last = text.slice(text.lastIndexOf('\n') + 1);
  if (!last.includes('\t') || last.split('\t', headings.length).length === headings.length) return;
  throw new InputError(`${file}, row ${numbers.at(-1)}: the file ends within this row. Download it again.`);
}

const COUNT_OR_SHARE =
  /^(#|%|percent|count|number|individual|valve|grain|specimen|head|proportion|fraction|nisp)/i;

/** The taxa are the variables in the commonest unit of abundance, and those with no unit where `unitless` allows it. */
export function toDataset(
  numbers: readonly number[],
  columns: readonly Column[],
  unitless: boolean,
): Dataset {
  const [label] = columns.filter(({ role }) => role === 'label');
  const [depth] = columns.filter(({ role }) => role === 'depth');
  const chronologies = columns.filter(({ role }) => role === 'age');
  const rest = columns.filter((column) => column !== label && column !== depth && column.role !== 'age');
  const own = rest.map(({ role, name, reason }) =>
    role === 'variable' ? (reason ?? reasonFromName(name)) : `another ${role}`,
  );
  const units = rest.filter((_, i) => !own[i]).map(({ unit }) => unit);
  const main = commonest(units.filter((unit) => COUNT_OR_SHARE.test(unit) || (unitless && unit === '')));
  const variables = rest.map(({ name, unit, values }, i): Variable => {
    if (own[i] || unit === main || (unitless && unit === '')) return { name, values, reason: own[i] };
    return { name, values, reason: unit ? `in ${unit}, unlike the taxa` : 'not an abundance' };
  });
  // A taxon's name is not taken by its sum, or by its share beside its count.
  const taxa = new Set(variables.filter(({ reason }) => !reason).map(({ name }) => name));
  const renamed = variables.map((variable, i) =>
    variable.reason && taxa.has(variable.name)
      ? { ...variable, name: `${variable.name} (${own[i] ?? rest[i].unit})` }
      : variable,
  );
  return { numbers, labels: label?.values, depth, chronologies, variables: renamed };
}
