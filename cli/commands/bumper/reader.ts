// With --bumper, the training set and the core come from the BUMPER program's files.
import { InputError } from '../../../dsl/index.js';
import type { RunFlags } from '../../flags.js';
import type { BumperTables } from '../../io/bumper/tables.js';
import type { RecordInput } from '../../model-file/sources.js';
import { choicesFor, type ReadingFlags } from '../../reading-flags.js';
import type { TableReader, Tell } from '../job/table-reader.js';

export function withBumperInput(
  { read, recordInput, tell }: { read: TableReader; recordInput: RecordInput; tell: Tell },
  flags: ReadingFlags & Pick<RunFlags, 'bumper'>,
): TableReader {
  const { bumper: name } = flags;
  if (name === undefined) return read;
  let tables: BumperTables | undefined;
  return async (input, file, hints) => {
    if (input !== 'taxa' && input !== 'env' && input !== 'core') return read(input, file, hints);
    const { readBumper } = await import('../../io/bumper/tables.js');
    const choices = choicesFor(flags, input);
    tables ??= readBumper(name, choices, tell);
    const [variable = '', ...others] = input === 'env' ? (hints?.columns ?? []) : [];
    if (others.length > 0)
      throw new InputError(`${file} holds one variable. Give --variable one name for it.`);
    const table = tables.table(input, variable, choices);
    recordInput('species', tables.species);
    recordInput(input, { path: table.file, sha256: table.sha256 });
    return table;
  };
}
