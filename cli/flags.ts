// The flags that every command on a training set takes.
import { type Command, InvalidArgumentError } from 'commander';

export interface CalibrationFlags {
  readonly model: string;
  readonly taxa: string;
  readonly env: string;
  readonly variable: readonly string[];
  readonly out: string;
  readonly force?: boolean;
  readonly set?: readonly (readonly [name: string, text: string])[];
  readonly preset?: string;
  readonly backend: string;
  readonly seed: number;
  readonly chains?: number;
  readonly warmup?: number;
  readonly draws?: number;
  readonly workers?: number;
}

const wholeNumber =
  (least: number) =>
  (text: string): number => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of ${least} or more.`);
  };

function addVariables(text: string, earlier: readonly string[] = []): string[] {
  const names = [...earlier, ...text.split(',').map((name) => name.trim())];
  if (names.includes('') || new Set(names).size < names.length) {
    throw new InvalidArgumentError('Name each variable once, with commas between.');
  }
  return names;
}

function addSetting(text: string, earlier: CalibrationFlags['set'] = []): CalibrationFlags['set'] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError("Write it as key=value. 'varve models' lists the keys.");
  return [...earlier, [text.slice(0, equals).trim(), text.slice(equals + 1).trim()]];
}

export const addTrainingFlags = (command: Command): Command =>
  command
    .requiredOption('--model <name>', "the calibration; 'varve models' lists them")
    .requiredOption('--taxa <file>', 'CSV of training abundances: a row per site, a column per taxon')
    .requiredOption('--env <file>', 'CSV of the environment: a row per site, a column per variable')
    .requiredOption(
      '--variable <names>',
      'columns of --env, with commas between; each is fitted alone',
      addVariables,
    );

export const addRunFlags = (command: Command): Command =>
  command
    .requiredOption('--out <folder>', 'where the results go')
    .option('--force', "replace an earlier run's files in that folder")
    .option('--set <key=value>', 'an option of the model; repeatable', addSetting)
    .option('--preset <name>', "a named set of the model's options")
    .option('--backend <name>', 'wasm, tfjs or reference', 'wasm')
    .option('--seed <n>', 'seed of all random draws', wholeNumber(0), 1)
    .option('--chains <n>', 'number of chains, for a model that samples', wholeNumber(1))
    .option('--warmup <n>', 'warm-up steps per chain', wholeNumber(0))
    .option('--draws <n>', 'draws kept per chain', wholeNumber(1))
    .option('--workers <n>', 'most threads to use', wholeNumber(1));
