// The inputs that many commands share. Each table is read in the light of those before it.
import type { Assemblages, TrainingSet } from '../../../models/index.js';
import { listNames } from '../../../models/wording.js';
import { toCore } from '../../io/assemblages.js';
import { matchByDepth } from '../../io/by-depth.js';
import { isAboutAge, isDepth } from '../../io/layout/headings.js';
import { sampleNames, type TextTable } from '../../io/text-table.js';
import { toTrainingSets } from '../../io/training.js';
import type { Ledger } from '../ledger.js';

type Reader = Pick<Ledger, 'read' | 'tell'>;

/** `prefix` goes before the names of the inputs in run.json. With `together`, all variables keep the same sites. */
export async function readTraining(
  { read, tell }: Reader,
  files: { readonly taxa: string; readonly env: string; readonly variable: readonly string[] },
  { prefix = '', together = false }: { prefix?: string; together?: boolean } = {},
): Promise<{ env: TextTable; sets: TrainingSet[] }> {
  const { variable: variables } = files;
  const env = await read(`${prefix}env`, files.env, { columns: variables });
  const taxa = await read(`${prefix}taxa`, files.taxa, { samples: sampleNames(env), variables });
  const warn = (message: string): void => tell('warning', message);
  if (taxa.sha256 === env.sha256 && taxa.reading.sheet === env.reading.sheet) {
    warn(
      `${taxa.file} gives both the taxa and the environment. Any other measurement in it counts as a taxon unless it is reported as left out; name such columns with --skip ${prefix}taxa=NAME.`,
    );
  }
  return { env, sets: toTrainingSets(taxa, env, variables, { together, warn }) };
}

/** With `agesOptional`, a file that has several chronologies needs no choice among them. */
export async function readCore(
  { read }: Reader,
  input: string,
  file: string,
  training: Assemblages,
  variables: readonly string[],
  agesOptional = false,
): Promise<{ table: TextTable; core: Assemblages }> {
  const table = await read(input, file, { columns: training.taxa, variables, agesOptional });
  return { table, core: toCore(table, training, variables) };
}

/** From the file if there is one; else the depths and ages that came with the core, if any did. */
export async function readAges(
  { read, tell }: Reader,
  input: string,
  file: string | undefined,
  core: TextTable,
): Promise<TextTable | undefined> {
  if (file === undefined) return core.ages;
  const ages = await read(input, file, { samples: sampleNames(core) });
  const headings = ages.header.cells.slice(1);
  const unused = headings.filter((name) => !isDepth(name));
  if (
    unused.length > 0 &&
    unused.length < headings.length &&
    !unused.some((name) => /^age/i.test(name) || isAboutAge(name))
  ) {
    tell(
      'warning',
      `${file} gives only depths. If one of ${listNames(unused)} holds the ages, call it 'age_BP', 'age_ka' or 'age_AD'.`,
    );
  }
  return matchByDepth(ages, core, (message) => tell('note', message));
}
