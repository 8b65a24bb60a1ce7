import { InputError } from '../../dsl/index.js';
import type { IrmcmcSettings } from '../../inference/index.js';
import { crossValidate, type Performance, type Scheme, type Validation } from '../../models/index.js';
import type { CalibrationFlags } from '../flags.js';
import { foldCounter, type Terminal } from '../terminal.js';
import { withAdequacy } from './adequacy.js';
import { runJob } from './job.js';
import { POSTERIOR_COLUMNS, posteriorCells, summaryLines, tableLines } from './results.js';

export interface ValidateFlags extends CalibrationFlags, IrmcmcSettings {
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

function irmcmcSettings(flags: ValidateFlags): IrmcmcSettings {
  const { scheme, refits, weights, candidates, resamples, innerSteps, innerWarmup } = flags;
  const settings = { refits, weights, candidates, resamples, innerSteps, innerWarmup };
  const given = Object.entries(settings).find(([, value]) => value !== undefined);
  if (scheme === 'irmcmc' || !given) return settings;
  const flag = given[0].replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(`--${flag} belongs to --scheme irmcmc. Choose that scheme, or leave the flag out.`);
}

export function validateCommand(
  flags: ValidateFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const files = ['predictions.csv', 'performance.csv', 'adequacy.csv'];
  const irmcmc = irmcmcSettings(flags);
  return runJob({ flags, args, terminal, files, jointly: true }, async (job) => {
    const { scheme } = flags;
    const results: Validation[] = [];
    const { calibration, trainingSets } = job;
    for (const sets of calibration.fitJointly ? [trainingSets] : trainingSets.map((set) => [set])) {
      const common = job.settingsFor(calibration.fitJointly ? undefined : sets[0].variable);
      const settings = { ...common, scheme, irmcmc, progress: foldCounter(terminal) };
      results.push(...(await crossValidate(calibration, sets, settings)));
    }
    // One fit to all the variables has one set of figures.
    const described = calibration.fitJointly
      ? [{ ...results[0], variable: flags.variable.join(', ') }]
      : results;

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
      lines: [...summaryLines(calibration.name, described), ...tableLines([scores.columns, ...scores.rows])],
      record: { scheme },
    });
  });
}
