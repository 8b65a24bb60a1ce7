// The command that stores a calibration, and the flag that takes one.
import { type Command, Option } from 'commander';
import { addLongRunFlags, addTrainingFlags } from '../flags.js';

/** What `varve calibrate` calls the file in its folder. */
export const CALIBRATION_FILE = 'calibration.varve';

export function addCalibrateCommand(program: Command): Command {
  const command = addTrainingFlags(program.command('calibrate')).description(
    "fit a model to a training set once, and store it for 'reconstruct --calibration'",
  );
  return addLongRunFlags(command);
}

/** With it, the flags that the file stands for are no longer required. */
export function addCalibrationFlag(command: Command): void {
  const option = new Option(
    '--calibration <file>',
    "in place of the training files: what 'varve calibrate' stored, or its folder",
  );
  command.addOption(option.conflicts(['taxa', 'env', 'preset', 'bumper'])).on('option:calibration', () => {
    for (const each of command.options)
      if (['model', 'taxa', 'env', 'variable'].includes(each.name())) each.makeOptionMandatory(false);
  });
}
