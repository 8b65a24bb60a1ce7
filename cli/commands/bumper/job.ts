// What --bumper adds to a command on a training set: the program's units, and its output files.
import { InputError } from '../../../dsl/index.js';
import type { Assemblages, Calibration, RunSettings, TrainingSet } from '../../../models/index.js';
import { totalOf } from '../../../models/statistics.js';
import { rounded } from '../../../models/wording.js';
import type { CalibrationFlags, Settings } from '../../flags.js';
import { toCore } from '../../io/assemblages.js';
import { bumperFiles } from '../../io/bumper/files.js';
import { OUTPUT_FILES } from '../../io/bumper/output.js';
import type { Ledger } from '../ledger.js';
import { writeBumperFiles } from './results.js';

export interface BumperJob {
  /** Go before the user's --set. */
  readonly defaults: Settings;
  readonly files: readonly string[];
  /** Checks the input, and gives what writes the files. */
  start(ledger: Ledger, training: TrainingSet): Promise<(settings: RunSettings) => Promise<void>>;
}

/** Outside these, the largest total of a row is hardly one of percentages. */
const PLAUSIBLE = [1.02, 102];

function warnOfUnits({ rows, source }: Assemblages, option: string, { tell }: Ledger): void {
  const largest = rows.reduce((most, row) => Math.max(most, totalOf(row)), 0);
  if (largest > PLAUSIBLE[0] && largest <= PLAUSIBLE[1]) return;
  const units = largest > PLAUSIBLE[1] ? 'counts' : 'proportions';
  tell(
    'warning',
    `The largest row of ${source} sums to ${rounded(largest)}, but is taken as percentages, as the BUMPER program ` +
      `takes it. If the values are ${units}, add --set ${option}=${units}.`,
  );
}

export function bumperJob(flags: CalibrationFlags, calibration: Calibration): BumperJob {
  const has = (option: string): boolean => Object.hasOwn(calibration.options, option);
  // A user's variant or copy of the model has its options too.
  const isBumper = ['eta', 'threshold', 'gridPoints'].every(has);
  const isOpen = (option: string): boolean =>
    isBumper && has(option) && !flags.set?.some(([name]) => name === option);
  return {
    defaults: ['units', 'coreUnits'].filter(isOpen).map((option) => [option, 'percentages']),
    files: isBumper ? Object.keys(OUTPUT_FILES) : [],
    async start(ledger, training) {
      const table = await ledger.read('core', bumperFiles(flags.bumper!).core, { columns: training.taxa });
      if (table.rows.length === 0 && 'core' in flags) {
        throw new InputError(
          `${table.file} holds no samples. Add some, or run 'varve validate' on the training set.`,
        );
      }
      const core = table.rows.length > 0 ? toCore(table, training, flags.variable) : undefined;
      if (isOpen('units')) warnOfUnits(training, 'units', ledger);
      if (core && isOpen('coreUnits')) warnOfUnits(core, 'coreUnits', ledger);
      if (isBumper) return (settings) => writeBumperFiles(calibration, training, core, settings, ledger);
      ledger.tell(
        'note',
        `The BUMPER program's output files are not written for the model ${calibration.name}.`,
      );
      return async () => {};
    },
  };
}
