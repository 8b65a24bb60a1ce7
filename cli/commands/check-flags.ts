import type { Command } from 'commander';
import {
  addAgeUnitFlag,
  addLongRunFlags,
  addSampleFlags,
  addTrainingFlags,
  type RunFlags,
  wholeNumber,
} from '../flags.js';
import type { CoresFlags } from './reconstruct/core-inputs.js';
import type { SampleFlags } from './sample.js';

export interface CheckFlags
  extends
    Pick<RunFlags, 'backend' | 'seed'>,
    Partial<Omit<CoresFlags & SampleFlags, 'backend' | 'seed' | 'model' | 'simulation'>> {
  readonly calibrate?: boolean;
  readonly executor?: string;
  readonly replicates?: number;
}

/** Where a shared flag means something else here. */
const MEANINGS: Readonly<Record<string, string>> = {
  set: "an option of the calibration, or a field of a model's data; repeatable",
  record: '--calibrate: the variables to rank, with commas between; by default the unknowns',
  thin: '--calibrate: iterations per kept draw',
  chains: '--calibrate: chains for each data set (default: 1)',
  warmup: '--calibrate: warm-up steps per chain (default: 500)',
  draws: '--calibrate: draws kept per chain (default: 500)',
  out: 'a folder for the results as tables; by default they are only printed',
};

export function addCheckCommand(parent: Command): Command {
  const command = parent
    .command('check')
    .description('check the types, gradients, conditionals and prior of a model')
    .argument('<model>', "a file as for 'varve sample' or for --model, or the name of a built-in model")
    .option('--calibrate', 'also test the sampler by simulation-based calibration')
    .option('--replicates <n>', '--calibrate: simulated data sets (default: 200)', wholeNumber(20));
  const donors = [addSampleFlags, addTrainingFlags, addAgeUnitFlag, addLongRunFlags];
  for (const option of donors.flatMap((add) => add(command.createCommand()).options)) {
    if (option.name() === 'model' || command.options.some(({ long }) => long === option.long)) continue;
    option.description = MEANINGS[option.name()] ?? option.description;
    command.addOption(option.makeOptionMandatory(false));
  }
  return command
    .option('--core <file>', 'CSV of fossil abundances; by default some training sites stand in')
    .option('--ages <file>', "CSV of the core's ages, for a model that uses them")
    .option('--cores <file>', 'for such a model, in place of --core: CSV with a row for each of several');
}
