// What `--time` names: a built-in time model, or a user's file that exports a variant of one.
import { InputError } from '../../../dsl/index.js';
import type { TimeModel } from '../../../models/time/options.js';
import { isTimeVariant, type TimeVariant } from '../../../models/time/variant.js';
import { namesFile } from '../../model-file/calibration.js';
import type { ModelFile } from '../../model-file/load.js';
import { TIME_MODELS } from './flags.js';

export interface ChosenTime {
  readonly time: TimeModel | TimeVariant;
  readonly name: string;
  readonly base: TimeModel;
  readonly file?: ModelFile;
}

export async function chooseTime(nameOrPath: string): Promise<ChosenTime> {
  const builtIn = TIME_MODELS.find((name) => name === nameOrPath);
  if (builtIn) return { time: builtIn, name: builtIn, base: builtIn };
  if (!namesFile(nameOrPath)) {
    throw new InputError(
      `There is no time model '${nameOrPath}'. Choose one of: ${TIME_MODELS.join(', ')}. Or give your own file, as in ./${nameOrPath}.ts.`,
    );
  }
  const { loadModelFile } = await import('../../model-file/load.js');
  const file = await loadModelFile(nameOrPath);
  const { exports } = file;
  const found = (exports.default === undefined ? Object.values(exports) : [exports.default]).filter(
    isTimeVariant,
  );
  if (found.length === 1) return { time: found[0], name: found[0].name, base: found[0].base, file };
  throw new InputError(
    `${nameOrPath} exports ${found.length === 0 ? 'no time model' : 'several time models'}. ` +
      "Write: export default timeVariant('brownian', { name, … }). A calibration's file goes to --model.",
  );
}
