import { crossValidate, type Performance, type Scheme, type Validation } from '../../models/index.js';
import type { CalibrationFlags } from '../flags.js';
import { foldCounter, type Terminal } from '../terminal.js';
import { withAdequacy } from './adequacy.js';
import { runJob } from './job.js';
import { POSTERIOR_COLUMNS, posteriorCells, summaryLines, tableLines } from './results.js';

export interface ValidateFlags extends CalibrationFlags {
  readonly scheme: Scheme;
}

const SCORE_COLUMNS: Readonly<Record<string, keyof Performance>> = {
  rmsep: 'rmsep',
  r2: 'r2',
  mean_bias: 'meanBias',
  max_bias: 'maxBias',
  coverage95: 'coverage95',
  crps: 'crps',
  predicted: 'predicted',
};

export function validateCommand(
  flags: ValidateFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const files = ['predictions.csv', 'performance.csv', 'adequacy.csv'];
  return runJob({ flags, args, terminal, files }, async (job) => {
    const { scheme } = flags;
    const results: Validation[] = [];
    for (const training of job.trainingSets) {
      const settings = { ...job.settingsFor(training.variable), scheme, progress: foldCounter(terminal) };
      results.push(await crossValidate(job.calibration, training, settings));
    }

    const predictions = {
      name: 'predictions',
      columns: ['sample', 'variable', 'observed', ...POSTERIOR_COLUMNS],
      rows: results.flatMap(({ variable, samples, observed, posteriors }) =>
        samples.map((sample, site) => [
          sample,
          variable,
          observed[site],
          ...posteriorCells(posteriors[site]),
        ]),
      ),
    };
    const scores = {
      name: 'performance',
      columns: ['model', 'variable', ...Object.keys(SCORE_COLUMNS), 'sites'],
      rows: results.map(({ variable, samples, performance }) => [
        job.calibration.name,
        variable,
        ...Object.values(SCORE_COLUMNS).map((score) => performance[score]),
        samples.length,
      ]),
    };
    return withAdequacy(job, results, flags.seed, {
      results,
      tables: [predictions, scores],
      lines: [
        ...summaryLines(job.calibration.name, results),
        ...tableLines([scores.columns, ...scores.rows]),
      ],
      record: { scheme },
    });
  });
}
