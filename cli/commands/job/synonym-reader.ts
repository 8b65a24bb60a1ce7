// With --synonyms, every table of abundances has its taxa renamed and merged as it is read.
import type { RunFlags } from '../../flags.js';
import { renameTaxa, type Renaming, synonymsNote, synonymsOf } from '../../io/names/rename.js';
import { type Synonyms, toSynonyms } from '../../io/names/synonyms.js';
import { kindOf } from '../../reading-flags.js';
import type { TableReader, Tell } from './table-reader.js';

export function withSynonyms(
  read: TableReader,
  { synonyms: list }: Pick<RunFlags, 'synonyms'>,
  tell: Tell,
  onRenamed?: (renamings: readonly Renaming[]) => void,
): TableReader {
  if (list === undefined) return read;
  let synonyms: Synonyms | undefined;
  const told = new Set<string>();
  return async (input, file, hints = {}) => {
    const { kind = kindOf(input) } = hints;
    if (kind !== 'taxa' && kind !== 'core') return read(input, file, hints);
    synonyms ??= toSynonyms(await read('synonyms', list));
    // The names to replace show which way a table runs just as well as those that replace them.
    const columns = hints.columns && [...synonymsOf(hints.columns, synonyms), ...hints.columns];
    const given = await read(input, file, { ...hints, columns });
    if (given.rows.length === 0) return given;
    const { table, renamings } = renameTaxa(given, synonyms, hints);
    if (!told.has(file)) tell('note', synonymsNote(file, synonyms, renamings));
    told.add(file);
    onRenamed?.(renamings);
    return table;
  };
}
