// Applies synonyms to a table of abundances. Taxa that end up with the same name are added together.
import { counted } from '../../../models/wording.js';
import { toAssemblages } from '../assemblages.js';
import { among, nameKey } from '../layout/names.js';
import type { Known } from '../reading.js';
import { quoted, type TextTable } from '../text-table.js';
import type { Synonyms } from './synonyms.js';

/** A taxon of the result, and those of the file that it holds. */
export interface Renaming {
  readonly to: string;
  readonly from: readonly string[];
}

/** A merged taxon stands where the first of its parts stood, and is spelt as in `known.columns`. */
export function renameTaxa(
  table: TextTable,
  { names }: Synonyms,
  { columns: known = [], variables = [] }: Known = {},
): { table: TextTable; renamings: Renaming[] } {
  const { taxa, rows } = toAssemblages(table, variables);
  const spellings = new Map(known.map((taxon) => [nameKey(taxon), taxon]));
  const targets = new Set(Array.from(names.values(), nameKey));
  const groups = new Map<string, { to: string; from: string[]; column: number }>();
  const columns = taxa.map((taxon) => {
    const replacement = names.get(nameKey(taxon));
    // Taxa that the list does not mention stay apart, even two that differ only in case.
    const isListed = targets.has(nameKey(replacement ?? taxon));
    const key = isListed ? nameKey(replacement ?? taxon) : ` ${taxon}`;
    const group = groups.get(key) ?? { to: taxon, from: [], column: groups.size };
    group.to = spellings.get(key) ?? replacement ?? group.to;
    group.from.push(taxon);
    groups.set(key, group);
    return group.column;
  });
  const renamings = [...groups.values()]
    .filter(({ to, from }) => from.length > 1 || from[0] !== to)
    .map(({ to, from }) => ({ to, from }));
  if (renamings.length === 0) return { table, renamings };

  const merged = table.rows.map((row, sample) => {
    const sums = new Float64Array(groups.size);
    columns.forEach((column, k) => (sums[column] += rows[sample][k]));
    return { ...row, cells: [row.cells[0], ...Array.from(sums, String)] };
  });
  const cells = [table.header.cells[0], ...Array.from(groups.values(), ({ to }) => to)];
  return { table: { ...table, header: { ...table.header, cells }, rows: merged }, renamings };
}

/** The names that the list would turn into one of these taxa. */
export function synonymsOf(taxa: readonly string[], { names, replaced }: Synonyms): string[] {
  const isTaxon = among(taxa);
  return replaced.filter((name) => isTaxon(names.get(nameKey(name))!));
}

export const renamingText = ({ to, from }: Renaming): string =>
  `${from.map(quoted).join(' + ')} as ${quoted(to)}`;

const SHOWN = 5;

export function synonymsNote(file: string, synonyms: Synonyms, renamings: readonly Renaming[]): string {
  if (renamings.length === 0) return `${synonyms.file} changes no name in ${file}.`;
  const more =
    renamings.length > SHOWN ? `, and ${renamings.length - SHOWN} more that 'varve inspect' lists` : '';
  // A merger changes the numbers, so those come first.
  const shown = renamings
    .toSorted((a, b) => b.from.length - a.from.length)
    .slice(0, SHOWN)
    .map(renamingText)
    .join(', ');
  return `${file}: ${synonyms.file} gives ${counted(renamings.length, 'taxon', 'taxa')} by renaming or merging: ${shown}${more}.`;
}
