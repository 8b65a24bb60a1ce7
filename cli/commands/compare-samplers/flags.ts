import { type Command, Option } from 'commander';
import {
  addAgeUnitFlag,
  addRunFlags,
  positiveNumber,
  addSampleFlags,
  addTrainingFlags,
  type RunFlags,
  wholeNumber,
} from '../../flags.js';
import type { CoresFlags } from '../reconstruct/core-inputs.js';

export interface CompareSamplersFlags extends RunFlags, Partial<Omit<CoresFlags, keyof RunFlags>> {
  readonly sampler?: readonly string[];
  readonly seconds: number;
  readonly seeds: number;
  readonly lengths?: string;
  readonly stage?: number;
  readonly data?: string;
  readonly thin?: number;
  readonly record?: readonly string[];
}

/** Where a shared flag means something else here. */
const MEANINGS: Readonly<Record<string, string>> = {
  set: "an option of the calibration, or a field of a model file's data; repeatable",
  record: 'the variables to compare, with commas between',
  thin: 'the thinning that the budget chooses is a multiple of this',
  chains: 'chains in each run',
  warmup: 'warm-up steps per chain; by default half of what the budget buys',
  draws: 'most draws kept per chain; longer runs are thinned',
  workers: 'has no effect: runs are timed in one thread',
};

/** The flags of `varve sample` and of a training set together, none of them required. */
function addModelFlags(command: Command): Command {
  const donors = [addTrainingFlags, addSampleFlags].map((add) => add(command.createCommand()));
  for (const option of donors.flatMap(({ options }) => options)) {
    if (command.options.every(({ long }) => long !== option.long))
      command.addOption(option.makeOptionMandatory(false));
  }
  return addAgeUnitFlag(command)
    .option('--core <file>', 'CSV of fossil abundances, for a model that holds them')
    .addOption(
      new Option('--cores <file>', 'or a CSV with a row for each of several cores').conflicts([
        'core',
        'ages',
      ]),
    )
    .option('--ages <file>', "CSV of the core's ages, for a model of time")
    .option('--simulation <file>', "for spatiotemporal: CSV of a simulated series, to set kappa's prior")
    .option('--stage <n>', 'which model, of a calibration that samples several in turn', wholeNumber(1));
}

export function addCompareSamplersCommand(parent: Command): Command {
  const command = parent
    .command('samplers')
    .description('run several plans on one model, with the same CPU time each')
    .argument('[file]', "a model file as for 'varve sample'; or give a calibration as --model")
    .option(
      '--sampler <plan>',
      "default, a sampler or plan of 'varve sample', or a calibration's option such as plan=paper; repeatable",
      (text: string, earlier: readonly string[] = []) => [...earlier, text.trim()],
    )
    .option('--seconds <s>', 'CPU time for each run, with all its chains', positiveNumber, 10)
    .option('--seeds <n>', 'runs of each plan', wholeNumber(1), 3)
    .option('--lengths <file>', 'the plans.csv of an earlier comparison, to repeat its runs exactly')
    .showHelpAfterError("Run 'varve compare samplers --help' for what it takes.");
  for (const option of addRunFlags(addModelFlags(command)).options)
    option.description = MEANINGS[option.name()] ?? option.description;
  return command;
}
