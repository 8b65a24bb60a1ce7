// Names that differ only in case or spacing are the same name.
import { counted } from '../../../models/wording.js';
import type { Task } from '../task.js';
import { withPoint } from '../text/numbers.js';
import { quoted, sampleNames, type TextTable } from '../text-table.js';

export const nameKey = (name: string): string =>
  withPoint(name)
    .toLowerCase()
    .replace(/[\s_]+/g, '');

export function among(names: readonly string[] = []): (name: string) => boolean {
  if (names.length === 0) return () => false;
  let exact: Set<string> | undefined;
  let keys: Set<string> | undefined;
  return (name) =>
    (exact ??= new Set(names)).has(name) || (keys ??= new Set(names.map(nameKey))).has(nameKey(name));
}

/** How many different names pass. */
export const countAmong = (names: readonly string[], isKnown: (name: string) => boolean): number =>
  new Set(names.filter(isKnown)).size;

function byKey(names: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) if (!groups.get(nameKey(name))?.push(name)) groups.set(nameKey(name), [name]);
  return groups;
}

/** The known spelling of each name that has another, where there is one candidate on either side. */
function respellings(names: readonly string[], known: readonly string[] = []): Map<string, string> {
  const changes = new Map<string, string>();
  if (known.length === 0 || names.every((name, i) => name === known[i])) return changes;
  const [here, there] = [new Set(names), new Set(known)];
  const wanted = byKey([...there].filter((name) => !here.has(name)));
  if (wanted.size === 0) return changes;
  for (const [key, [name, second]] of byKey([...here].filter((each) => !there.has(each)))) {
    const targets = wanted.get(key);
    if (second === undefined && targets?.length === 1) changes.set(name, targets[0]);
  }
  return changes;
}

/** Spells samples and columns as the inputs before this one do. */
export function withKnownSpelling(table: TextTable, { known, found }: Task): TextTable {
  const samples = respellings(sampleNames(table), known.samples);
  const columns = respellings(table.header.cells.slice(1), known.columns);
  const changes = [...columns, ...samples];
  if (changes.length === 0) return table;
  const shown = changes.slice(0, 3).map(([from, to]) => `${quoted(from)} as ${quoted(to)}`);
  found.notes.push(
    `${counted(changes.length, 'name was', 'names were')} matched apart from case or spacing: ` +
      `${shown.join(', ')}${changes.length > 3 ? ', ...' : '.'}`,
  );
  return {
    ...table,
    header: { ...table.header, cells: table.header.cells.map((name) => columns.get(name) ?? name) },
    rows: table.rows.map((row) => {
      const name = samples.get(row.cells[0]);
      return name === undefined ? row : { ...row, cells: row.cells.with(0, name) };
    }),
  };
}

/** Two columns that may be one taxon typed twice. */
export function warnOfTwins({ header }: TextTable, { found }: Task): void {
  const groups = [...byKey([...new Set(header.cells.slice(1))]).values()];
  for (const [first, second] of groups.filter((names) => names.length > 1).slice(0, 5)) {
    found.warnings.push(
      `${quoted(first)} and ${quoted(second)} differ only in case or spacing, and count as two taxa. If they are one, merge them.`,
    );
  }
}
