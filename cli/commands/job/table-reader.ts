// Reads the tables of a run as its flags say, and tells what was understood.
import { listNames } from '../../../models/wording.js';
import { readTable } from '../../io/read-table.js';
import type { Known, Request, Skipped } from '../../io/reading.js';
import type { TextTable } from '../../io/text-table.js';
import { choicesFor, kindOf, type ReadingFlags } from '../../reading-flags.js';

export type Tell = (kind: 'warning' | 'note', message: string) => void;

/** `input` is the name of the flag that gave the file, which also says what kind of table it is, unless `kind` does. */
export type TableReader = (
  input: string,
  file: string,
  hints?: Known & Pick<Request, 'kind'>,
) => Promise<TextTable>;

/** The names, by reason. */
function leftOut(skipped: readonly Skipped[], input: string): string {
  const reasons = [...new Set(skipped.map(({ reason }) => reason))];
  const groups = reasons.map((reason) => {
    const names = skipped.flatMap((each) => (each.reason === reason ? [each.name] : []));
    return `${listNames(names, 8)} (${reason})`;
  });
  return `left out ${groups.join('; ')}. To take one as a taxon or a sample, add --keep ${input}=NAME.`;
}

export const tableReader =
  (flags: ReadingFlags, tell: Tell): TableReader =>
  async (input, file, { kind = kindOf(input), ...known } = {}) => {
    const table = await readTable(file, { kind, input, known, choices: choicesFor(flags, input) });
    for (const note of table.reading.notes) tell('note', `${file}: ${note}`);
    const dates = (kind === 'core' && table.ages?.header.cells.slice(1)) || [];
    const skipped = table.reading.skipped.filter(({ name }) => !dates.includes(name));
    if (dates.length > 0) tell('note', `${file}: its depths or ages are in ${listNames(dates, 8)}.`);
    if (skipped.length > 0) tell('note', `${file}: ${leftOut(skipped, input)}`);
    for (const warning of table.reading.warnings) tell('warning', `${file}: ${warning}`);
    return table;
  };
