import { inTurn } from '../../../inference/index.js';
import { crossValidate, type Table } from '../../../models/index.js';
import { groupsOf } from '../../../models/joint-run.js';
import { POSTERIOR_COLUMNS } from '../../../models/posterior.js';
import { unitChoicesOf } from '../../../models/quality/percentages.js';
import type { CalibrationFlags } from '../../flags.js';
import { foldCounter, type Terminal } from '../../terminal.js';
import { runJob } from '../job/job.js';
import { placeTables } from '../job/place-table.js';
import { fitLines, posteriorCells, SCORE_COLUMNS, tableLines } from '../job/results.js';
import { trainingTables } from '../reconstruct/quality-tables.js';
import { withAdequacy } from './adequacy.js';
import { keepingLayouts, layoutSuffix, withErrors } from './bootstrap.js';
import { coverageTable } from './coverage.js';
import type { SchemeFlags } from './scheme-flags.js';
import { checkSchemeFlags, readScheme, schemeFiles, splitsOf } from './scheme-inputs.js';

export interface ValidateFlags extends CalibrationFlags, SchemeFlags {}

const TABLES = ['predictions', 'performance', 'adequacy', 'coverage', 'main-taxa-training', 'training-sites'];

export function validateCommand(
  flags: ValidateFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const files = [...TABLES.map((name) => `${name}.csv`), ...schemeFiles(flags)];
  checkSchemeFlags(flags);
  return runJob({ flags, args, terminal, files, jointly: true, splits: splitsOf(flags) }, async (job) => {
    const { calibration, trainingSets } = job;
    const layouts = new Map<string, Table>();
    const fits = groupsOf(calibration, trainingSets);
    const schemes = fits.map((sets) => readScheme(flags, job.env, sets));
    const [{ record }] = schemes;
    const validations = await inTurn(schemes, ({ sets, settings: scheme }) => {
      const common = job.settingsFor(calibration.fitJointly ? undefined : sets[0].variable);
      const onTable = keepingLayouts(layouts, layoutSuffix(sets[0], trainingSets), common.onTable);
      const settings = { ...common, ...scheme, onTable, progress: foldCounter(terminal) };
      return crossValidate(calibration, sets, settings);
    });
    const results = validations.flat();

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
    const training = trainingTables(trainingSets, unitChoicesOf(results[0].options));
    const outcome = withAdequacy(job, results, flags.seed, {
      results,
      tables: [
        predictions,
        scores,
        coverageTable(results),
        ...training,
        ...layouts.values(),
        ...placeTables(job),
      ],
      lines: [...fitLines(calibration, results), ...tableLines([scores.columns, ...scores.rows])],
      record,
    });
    const errors = results.flatMap(({ variable, bootstrap }) =>
      bootstrap ? [{ ...bootstrap, variable }] : [],
    );
    return errors.length > 0 ? withErrors(errors, outcome) : outcome;
  });
}
