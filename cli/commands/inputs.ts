// The inputs that many commands share. Each table is read in the light of those before it.
import type { Assemblages, TrainingSet } from '../../models/index.js';
import { toCore } from '../io/assemblages.js';
import { sampleNames, type TextTable } from '../io/text-table.js';
import { toTrainingSets } from '../io/training.js';
import type { Ledger } from './ledger.js';

type Reader = Pick<Ledger, 'read' | 'tell'>;

/** `prefix` goes before the names of the inputs in run.json. */
export async function readTraining(
  { read }: Reader,
  files: { readonly taxa: string; readonly env: string; readonly variable: readonly string[] },
  { prefix = '' }: { prefix?: string } = {},
): Promise<{ env: TextTable; sets: TrainingSet[] }> {
  const { variable: variables } = files;
  const env = await read(`${prefix}env`, files.env, { columns: variables });
  const taxa = await read(`${prefix}taxa`, files.taxa, { samples: sampleNames(env), variables });
  return { env, sets: toTrainingSets(taxa, env, variables) };
}

export async function readCore(
  { read }: Reader,
  input: string,
  file: string,
  training: Assemblages,
  variables: readonly string[],
): Promise<{ table: TextTable; core: Assemblages }> {
  const table = await read(input, file, { columns: training.taxa, variables });
  return { table, core: toCore(table, training, variables) };
}

/** From the file if there is one; else the depths and ages that came with the core, if any did. */
export const readAges = async (
  { read }: Pick<Reader, 'read'>,
  input: string,
  file: string | undefined,
  core: TextTable,
): Promise<TextTable | undefined> =>
  file === undefined ? core.ages : read(input, file, { samples: sampleNames(core) });
