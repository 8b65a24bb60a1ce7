// The commands and their flags. Each command's code is imported when it runs, which keeps --help quick.
import { Command, CommanderError, Option } from 'commander';
import { InputError } from '../dsl/errors.js';
import { Interrupted } from './checkpoint/interrupted.js';
import { addClusterFlags, asksForSlurm } from './cluster/flags.js';
import { addBumperFlag } from './commands/bumper/flags.js';
import { addCalibrateCommand, addCalibrationFlag } from './commands/calibrate-flags.js';
import { addCheckCommand, type CheckFlags } from './commands/check-flags.js';
import { addCompareSamplersCommand, type CompareSamplersFlags } from './commands/compare-samplers/flags.js';
import { addCompareModelsCommand, type CompareModelsFlags } from './commands/compare-models/flags.js';
import type { HistoryFlags } from './commands/history.js';
import { addInspectCommand, type InspectFlags } from './commands/inspect-flags.js';
import { addNewCommand } from './commands/new-flags.js';
import type { ReconstructFlags } from './commands/reconstruct/reconstruct.js';
import { addReportCommand } from './commands/report-flags.js';
import { addResumeCommands } from './commands/resume-flags.js';
import type { SampleFlags } from './commands/sample.js';
import { addBootstrapFlag, addValidateFlags } from './commands/validate/scheme-flags.js';
import { addSimulateCommand, type SimulateFlags } from './commands/simulate/flags.js';
import { addTimeFlags } from './commands/time/flags.js';
import type { ValidateFlags } from './commands/validate/validate.js';
import type { VolatilityFlags } from './commands/volatility.js';
import {
  addHistoryFlags,
  addLongRunFlags,
  addSampleFlags,
  addSignificanceFlag,
  addSynonymsFlag,
  addTrainingFlags,
  addVolatilityFlags,
  type CalibrationFlags,
  type RunFlags,
} from './flags.js';
import { addReadingFlags } from './reading-flags.js';
import { print, type Terminal } from './terminal.js';
import { packageVersion } from './version.js';

export function createProgram(args: readonly string[], terminal: Terminal): Command {
  const program = new Command('varve')
    .description('Reconstructs past climate from fossil pollen, diatoms and midges.')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    });

  const reconstruct = addTrainingFlags(program.command('reconstruct'))
    .description('fit a model to a training set and apply it to a core')
    .option('--core <file>', 'CSV of fossil abundances, laid out as --taxa')
    .addOption(
      new Option('--cores <file>', 'in place of --core: CSV with a row for each of several cores').conflicts([
        'core',
        'ages',
        'time',
        'chronologies',
      ]),
    )
    .option('--simulation <file>', "for spatiotemporal: CSV of a simulated series, to set kappa's prior")
    .option(
      '--ages <file>',
      "CSV of the core's depths and ages: copied into the results, and used by a model of time",
    );
  addCalibrationFlag(reconstruct);
  addLongRunFlags(addSignificanceFlag(addBootstrapFlag(addTimeFlags(addBumperFlag(reconstruct))))).action(
    async (given: ReconstructFlags) => {
      const flags =
        given.calibration !== undefined
          ? await (await import('./commands/stored.js')).withStored(given, reconstruct)
          : given;
      return (await import('./commands/reconstruct/reconstruct.js')).reconstructCommand(
        flags,
        args,
        terminal,
      );
    },
  );
  addCalibrateCommand(program).action(async (flags: CalibrationFlags) =>
    (await import('./commands/calibrate.js')).calibrateCommand(flags, args, terminal),
  );

  const validate = addTrainingFlags(program.command('validate')).description(
    'predict each training site from the others, and score the model',
  );
  addLongRunFlags(addValidateFlags(addBumperFlag(validate))).action(async (flags: ValidateFlags) =>
    (await import('./commands/validate/validate.js')).validateCommand(flags, args, terminal),
  );

  const history = addHistoryFlags(program.command('history')).description(
    "join the posteriors of a core's layers into a climate history",
  );
  addLongRunFlags(history).action(async (flags: HistoryFlags) =>
    (await import('./commands/history.js')).historyCommand(flags, args, terminal),
  );

  const volatility = addVolatilityFlags(program.command('volatility')).description(
    'estimate how the volatility of a dated series changes through time',
  );
  addLongRunFlags(volatility).action(async (flags: VolatilityFlags) =>
    (await import('./commands/volatility.js')).volatilityCommand(flags, args, terminal),
  );

  const sample = addSampleFlags(program.command('sample'))
    .description('draw from the posterior of a model that you have written')
    .argument('<model>', 'a TypeScript or JavaScript file that exports the model');
  addLongRunFlags(sample).action(async (path: string, flags: SampleFlags) =>
    (await import('./commands/sample.js')).sampleCommand(path, flags, args, terminal),
  );

  const compare = program
    .command('compare')
    .description('compare samplers on a model, or models on a training set');
  addCompareSamplersCommand(compare).action(async (path: string | undefined, flags: CompareSamplersFlags) =>
    (await import('./commands/compare-samplers/compare-samplers.js')).compareSamplersCommand(
      path,
      flags,
      args,
      terminal,
    ),
  );
  addCompareModelsCommand(compare).action(async (flags: CompareModelsFlags) =>
    (await import('./commands/compare-models/compare-models.js')).compareModelsCommand(flags, args, terminal),
  );

  addInspectCommand(program).action(async (file: string, flags: InspectFlags) =>
    (await import('./commands/inspect.js')).inspectCommand(file, flags, terminal),
  );
  addNewCommand(program, terminal);
  addCheckCommand(program).action(async (model: string, flags: CheckFlags) =>
    (await import('./commands/check.js')).checkCommand(model, flags, args, terminal),
  );

  addSimulateCommand(program).action(async (file: string | undefined, flags: SimulateFlags) =>
    (await import('./commands/simulate/simulate.js')).simulateCommand(file, flags, args, terminal),
  );
  addReportCommand(program, terminal);
  addResumeCommands(program, terminal, (saved, overrides) => run(saved, terminal, overrides));

  program
    .command('models')
    .description('list the models with their options, defaults and presets')
    .argument('[name]', 'show only this model, which may be your own .ts file')
    .action(async (name?: string) => (await import('./commands/models.js')).modelsCommand(name, terminal));

  for (const command of [...program.commands, ...compare.commands]) {
    if (command.options.some(({ long }) => long === '--taxa')) addSynonymsFlag(command);
    if (command.options.some(({ long }) => long === '--shard')) addClusterFlags(command);
    const readsTables = command.options.some(({ long = '' }) => /^--(taxa|series|mdp)$/.test(long));
    if (readsTables && !command.options.some(({ long }) => long === '--sheet')) addReadingFlags(command);
  }
  for (const command of [program, ...program.commands]) {
    const words = command === program ? 'varve' : `varve ${command.name()}`;
    command.showHelpAfterError(`Run '${words} --help' for what it takes.`);
  }
  return program;
}

async function run(args: readonly string[], terminal: Terminal, overrides: object = {}): Promise<void> {
  const program = createProgram(args, terminal).hook('preAction', (_, command) => {
    for (const [name, value] of Object.entries(overrides))
      if (value !== undefined) command.setOptionValue(name, value);
    const flags = command.opts<RunFlags>();
    if (!flags.trial && asksForSlurm(flags))
      command.action(async () =>
        (await import('./cluster/executor.js')).slurmCommand(flags, args, terminal, run),
      );
  });
  await program.parseAsync(args, { from: 'user' });
}

/** Runs a command line and gives its exit code: 0, 2 for bad input, 1 for a failed run, or that of the signal which stopped it. */
export async function main(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    await run(args, terminal);
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (error instanceof Interrupted) {
      print(terminal.stderr, error.message);
      return error.exitCode;
    }
    if (error instanceof InputError) {
      print(terminal.stderr, ...`error: ${error.message}`.split('\n'));
      return 2;
    }
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    const detail = process.env.VARVE_DEBUG ? stack : `${message}\nSet VARVE_DEBUG=1 to see where.`;
    print(terminal.stderr, ...`error: The run failed. ${detail}`.split('\n'));
    return 1;
  }
}
