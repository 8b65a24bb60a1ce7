import type { Command } from 'commander';
import { addLongRunFlags, addSetting, addVariables, type CalibrationFlags } from '../../flags.js';
import { addSchemeFlags, type SchemeFlags } from '../validate/scheme-flags.js';

export interface CompareModelsFlags extends Omit<CalibrationFlags, 'model' | 'preset'>, SchemeFlags {
  readonly model: readonly string[];
  readonly preset?: readonly string[];
}

const addItems = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];

export function addCompareModelsCommand(parent: Command): Command {
  const command = parent
    .command('models')
    .description('validate several calibrations on the same folds, and test their differences')
    .requiredOption(
      '--model <[label=]name>',
      'a built-in calibration or your own .ts file; repeatable, or with commas between',
      addItems,
    )
    .requiredOption('--taxa <file>', 'CSV of training abundances: a row per site, a column per taxon')
    .requiredOption('--env <file>', 'CSV of the environment: a row per site, a column per variable')
    .requiredOption('--variable <names>', 'columns of --env, with commas between', addVariables)
    .option(
      '--set <[label.]key=value>',
      'an option of one model, or of all that have it; repeatable',
      addSetting,
    )
    .option('--preset <[label=]name>', 'a preset of one model, or of all that have it; repeatable', addItems)
    .showHelpAfterError("Run 'varve compare models --help' for what it takes.");
  const group =
    'a column of --env: the folds of --scheme group, and under any scheme the sites that may err alike';
  return addLongRunFlags(addSchemeFlags(command, group));
}
