import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  addRunFlags,
  addSetting,
  addVariables,
  type RunFlags,
  type Settings,
  wholeNumber,
} from '../../flags.js';

export interface SimulateFlags extends RunFlags {
  readonly design?: string;
  readonly model?: string;
  readonly data?: string;
  readonly taxa?: string;
  readonly env?: string;
  readonly variable?: readonly string[];
  readonly preset?: string;
  readonly from?: 'fit' | 'prior';
  readonly given?: Settings;
  readonly count?: number;
  /** A number of samples, or a file of them. */
  readonly sites?: number | string;
  readonly test?: number | string;
  readonly core?: number | string;
}

function numberOrFile(text: string): number | string {
  if (/^\d+$/.test(text)) return Number(text);
  if (Number.isNaN(Number(text))) return text;
  throw new InvalidArgumentError('Give a whole number of samples, or a file of their values.');
}

export function addSimulateCommand(parent: Command): Command {
  const command = parent
    .command('simulate')
    .description('make data with known true values, from a published design, a calibration or a model file')
    .argument('[file]', "a model file, as for 'varve sample'")
    .option('--data <file>', "JSON with that model's data")
    .option('--design <name>', 'or a design: holden, ter-braak-1, ter-braak-2 or ter-braak-3')
    .option('--model <name>', 'or a calibration, built in or your own .ts file')
    .option('--taxa <file>', "CSV of the calibration's training abundances")
    .option('--env <file>', 'CSV of their environment')
    .option(
      '--variable <names>',
      "columns of --env; or the name of a design's gradient, by default x",
      addVariables,
    )
    .option(
      '--set <key=value>',
      'an option of the design or calibration, or a field of the data; repeatable',
      addSetting,
    )
    .option('--preset <name>', 'a named set of options')
    .addOption(
      new Option(
        '--from <source>',
        'of the true parameters; by default the fit of a calibration, and the prior of a model file',
      ).choices(['fit', 'prior']),
    )
    .option(
      '--given <name=values>',
      'with the prior: a parameter to hold at these values; repeatable',
      addSetting,
    )
    .option(
      '--sites <n|file>',
      'training sites: how many to place at random, or a CSV of their values',
      numberOrFile,
    )
    .option(
      '--test <n|file>',
      'a test set: how many evenly spaced sites, or a CSV of their values',
      numberOrFile,
    )
    .option(
      '--core <n|file>',
      'a core: how many layers of a random walk, or a CSV of values and ages',
      numberOrFile,
    )
    .option('--count <n>', "individuals in each of a calibration's samples", wholeNumber(1));
  return addRunFlags(command);
}
