// The flags that commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Journal, PieceKind } from '../inference/pieces/journal.js';
import { parseDecimal } from '../models/decimal.js';
import type { Shard } from './checkpoint/journal.js';
import type { ReadingFlags } from './reading-flags.js';
import type { StoredSource } from './stored-source.js';

export type Settings = readonly (readonly [name: string, text: string])[];

export interface RunFlags extends ReadingFlags {
  readonly out: string;
  readonly force?: boolean;
  /** False under --no-report. */
  readonly report?: boolean;
  readonly set?: Settings;
  readonly synonyms?: string;
  /** The name of a data set in the BUMPER program's files. */
  readonly bumper?: string;
  readonly backend: string;
  readonly seed: number;
  readonly chains?: number;
  readonly warmup?: number;
  readonly draws?: number;
  readonly workers?: number;
  readonly checkpointSeconds?: number;
  readonly shard?: Shard;
  /** Set by `resume` and `merge`: the run goes on from the checkpoint in its folder. */
  readonly resumed?: boolean;
  /** Set while an executor tries the command: is told what it means to do, and gives the journal of all its fits. */
  readonly trial?: (files: readonly string[], splits: PieceKind) => Journal;
}

export interface CalibrationFlags extends RunFlags {
  readonly model: string;
  readonly taxa: string;
  readonly env: string;
  readonly variable: readonly string[];
  readonly preset?: string;
  /** Set by --calibration: what takes the place of the training files. */
  readonly stored?: StoredSource;
}

export const wholeNumber =
  (least: number) =>
  (text: string): number => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of ${least} or more.`);
  };

export function positiveNumber(text: string): number {
  const value = parseDecimal(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('Give a number above 0.');
}

function parseShard(text: string): Shard {
  const [index, count] = /^\d{1,6}\/\d{1,6}$/.test(text) ? text.split('/').map(Number) : [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Write it as i/n, such as 2/8, with i from 1 to n.');
}

export function addVariables(text: string, earlier: readonly string[] = []): string[] {
  const names = [...earlier, ...text.split(',').map((name) => name.trim())];
  if (names.includes('') || new Set(names).size < names.length) {
    throw new InvalidArgumentError('Name each variable once, with commas between.');
  }
  return names;
}

export function addSetting(text: string, earlier: Settings = []): Settings {
  const equals = text.indexOf('=');
  if (equals < 1)
    throw new InvalidArgumentError("Write it as key=value. 'varve models' lists a built-in model's keys.");
  return [...earlier, [text.slice(0, equals).trim(), text.slice(equals + 1).trim()]];
}

export const addTrainingFlags = (command: Command): Command =>
  command
    .requiredOption('--model <name>', "the calibration: one that 'varve models' lists, or your own .ts file")
    .requiredOption('--taxa <file>', 'CSV of training abundances: a row per site, a column per taxon')
    .requiredOption('--env <file>', 'CSV of the environment: a row per site, a column per variable')
    .requiredOption(
      '--variable <names>',
      'columns of --env, with commas between; most models fit each alone',
      addVariables,
    )
    .option('--set <key=value>', 'an option of the model; repeatable', addSetting)
    .option('--preset <name>', "a named set of the model's options");

export const addSynonymsFlag = (command: Command): Command =>
  command.option(
    '--synonyms <file>',
    "a table of taxon names to replace or merge, in columns 'from' and 'to'",
  );

export const addSignificanceFlag = (command: Command): Command =>
  command.addOption(
    new Option('--significance [n]', 'test the reconstruction against those of n random variables')
      .preset('999')
      .argParser(wholeNumber(1)),
  );

export const addSampleFlags = (command: Command): Command =>
  command
    .option('--data <file>', "JSON with the model's data")
    .option('--set <key=value>', 'a field of the data; repeatable', addSetting)
    .option('--sampler <plan>', "auto, nuts, metropolis, tmcmc, gibbs, or a plan: 'gibbs(z) nuts(a, b)'")
    .option('--thin <n>', 'iterations per kept draw', wholeNumber(1))
    .option('--record <names>', 'the variables to keep, with commas between', addVariables);

export const addAgeUnitFlag = (command: Command): Command =>
  command.addOption(
    new Option('--age-unit <unit>', 'of ages whose heading names none: years (BP), ka, ad or b2k').choices([
      'years',
      'ka',
      'ad',
      'b2k',
    ]),
  );

export const addVolatilityFlags = (command: Command): Command =>
  addAgeUnitFlag(
    command
      .option('--model <file>', "your own copy of the model, from 'varve new'")
      .requiredOption('--series <file>', 'CSV with sample names, an age column and the variable')
      .requiredOption('--variable <name>', 'a column of --series'),
  ).option('--set <key=value>', "an option; repeatable; 'varve models volatility' lists them", addSetting);

export const addHistoryFlags = (command: Command): Command =>
  addAgeUnitFlag(
    command
      .option('--model <file>', "your own copy of the model, from 'varve new'")
      .option('--mdp <file>', "CSV of each layer's posterior: a row per draw, a column per variable")
      .addOption(new Option('--mixtures <file>', 'or the mixtures.csv of an earlier run').conflicts('mdp'))
      .addOption(
        new Option(
          '--parameters <file>',
          'their centres and scales; by default parameters.csv beside them',
        ).conflicts('mdp'),
      )
      .option('--variable <names>', 'the variables to use, with commas between; by default all', addVariables)
      .option('--ages <file>', 'CSV with sample names and an age column')
      .addOption(
        new Option(
          '--chronologies <file>',
          "or a row per chronology: CSV with a column per sample, or Bclim's layout",
        ).conflicts('ages'),
      ),
  ).option('--set <key=value>', "an option; repeatable; 'varve models history' lists them", addSetting);

export const addRunFlags = (command: Command): Command =>
  command
    .requiredOption('--out <folder>', 'where the results go')
    .option('--force', "replace an earlier run's files in that folder")
    .option('--no-report', 'draw no report.html and no figures')
    .option('--backend <name>', 'wasm, tfjs or reference', 'wasm')
    .option('--seed <n>', 'seed of all random draws', wholeNumber(0), 1)
    .option('--chains <n>', 'number of chains, for a model that samples', wholeNumber(1))
    .option('--warmup <n>', 'warm-up steps per chain', wholeNumber(0))
    .option('--draws <n>', 'draws kept per chain', wholeNumber(1))
    .option('--workers <n>', 'most threads to use', wholeNumber(1));

/** For the commands whose work can be saved and shared out. */
export const addLongRunFlags = (command: Command): Command =>
  addRunFlags(command)
    .option('--checkpoint-seconds <s>', 'time between checkpoints (default: 10)', positiveNumber)
    .option('--shard <i/n>', "do only the i-th of n shares of the work, for 'varve merge'", parseShard);
