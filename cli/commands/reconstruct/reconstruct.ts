import { InputError } from '../../../dsl/index.js';
import { inTurn } from '../../../inference/index.js';
import { reconstruct } from '../../../models/index.js';
import { POSTERIOR_COLUMNS } from '../../../models/posterior.js';
import type { CalibrationFlags } from '../../flags.js';
import { toAges } from '../../io/ages.js';
import type { Terminal } from '../../terminal.js';
import { readAges, readCore } from '../job/inputs.js';
import { runJob } from '../job/job.js';
import { placeTables } from '../job/place-table.js';
import { fitLines, posteriorCells, tableLines } from '../job/results.js';
import { refuseTimeFlags, type TimeFlags } from '../time/flags.js';
import { withBootstrap } from '../validate/bootstrap.js';
import { coresCommand, takesCores } from './cores.js';
import { qualityFiles, type QualityFlags, qualitySplits, soleProxy, withQuality } from './quality.js';

export interface ReconstructFlags
  extends CalibrationFlags, QualityFlags, Partial<Pick<TimeFlags, 'time' | 'chronologies' | 'proxies'>> {
  readonly core: string;
  readonly calibration?: string;
  readonly ages?: string;
  /** How many cycles. */
  readonly bootstrap?: number;
}

export async function reconstructCommand(
  flags: ReconstructFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const several = await takesCores(flags);
  if (!flags.time) refuseTimeFlags(flags);
  const { bootstrap: cycles } = flags;
  if (several && cycles) {
    throw new InputError(
      '--bootstrap needs a model that takes each sample alone, and this one links them by their ages. Leave the flag out.',
    );
  }
  if (several) return coresCommand(flags, args, terminal);
  if (flags.time)
    return (await import('../time/time.js')).timeCommand({ ...flags, time: flags.time }, args, terminal);
  const files = ['reconstruction.csv', ...qualityFiles(flags), ...(cycles ? ['resamples.csv'] : [])];
  const splits = qualitySplits(flags) ?? (cycles ? 'folds' : undefined);
  return runJob({ flags, args, terminal, files, splits, jointly: true }, async (job) => {
    const { table, core } = await readCore(
      job,
      'core',
      flags.core,
      job.trainingSets[0],
      flags.variable,
      flags.ages !== undefined,
    );
    const agesTable = await readAges(job, 'ages', flags.ages, table);
    const ages = agesTable && toAges(agesTable, table);

    const { calibration, trainingSets } = job;
    const results = calibration.fitJointly
      ? await reconstruct(calibration, trainingSets, core, job.settingsFor())
      : await inTurn(trainingSets, (training) =>
          reconstruct(calibration, training, core, job.settingsFor(training.variable)),
        );

    const columns = ['sample', 'variable', ...POSTERIOR_COLUMNS, 'unknown_share', ...(ages?.columns ?? [])];
    const rows = results.flatMap(({ variable, samples, posteriors, unknownShares }) =>
      samples.map((sample, index) => [
        sample,
        variable,
        ...posteriorCells(posteriors[index]),
        unknownShares[index],
        ...(ages?.rows[index] ?? []),
      ]),
    );
    const outcome = await withQuality(job, flags, soleProxy(job, [core]), {
      results,
      tables: [{ name: 'reconstruction', columns, rows }, ...placeTables(job)],
      lines: [...fitLines(calibration, results), ...tableLines([columns, ...rows])],
    });
    return cycles ? withBootstrap(job, { core, cycles, terminal }, results, outcome) : outcome;
  });
}
