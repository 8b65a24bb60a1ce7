// The inputs of a command on a model's file: that file, and its data.
import type { Model } from '../../../dsl/index.js';
import type { RunFlags } from '../../flags.js';
import { type Data, readData } from '../../io/data-file.js';
import { declareModel } from '../../model-file/declaration.js';
import { loadModelFile, type ModelFile } from '../../model-file/load.js';
import { recordSources } from '../../model-file/sources.js';
import type { Ledger } from '../ledger.js';

/** Loads and records both, and declares the model. */
export async function readModel(
  ledger: Ledger,
  path: string,
  flags: Pick<RunFlags, 'set'> & { readonly data?: string },
): Promise<{ file: ModelFile; data: Data; model: Model }> {
  const [file, data] = [await loadModelFile(path), await readData(flags.data, flags.set)];
  recordSources(file.sources, ledger.recordInput);
  if (data.fingerprint) ledger.recordInput('data', data.fingerprint);
  const { model, warnings } = await declareModel(file, data);
  for (const message of warnings) ledger.tell('warning', message);
  return { file, data, model };
}
