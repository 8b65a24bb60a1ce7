// The bootstrap's errors in the results of `validate` and `reconstruct`.
import { inTurn } from '../../../inference/index.js';
import {
  type Assemblages,
  bootstrapCore,
  type BootstrapErrors,
  type RunResult,
  type RunSettings,
  type SampleError,
  type Table,
  type TrainingSet,
} from '../../../models/index.js';
import { groupsOf } from '../../../models/joint-run.js';
import { FOLD_FITS, LAYOUT_TABLES } from '../../../models/validation/fold-tables.js';
import { rounded } from '../../../models/wording.js';
import type { Cell } from '../../io/csv-writer.js';
import { tableSuffix } from '../../io/table-suffix.js';
import { foldCounter, type Terminal } from '../../terminal.js';
import type { Job, Outcome } from '../job/job.js';
import { extended, tableLines } from '../job/results.js';

type Errors = BootstrapErrors & { readonly variable: string };

const SAMPLE_COLUMNS = ['boot_mean', 'boot_v1', 'boot_v2', 'boot_sep', 'boot_cycles'];

const sampleCells = (error: SampleError | undefined, s2: number): Cell[] =>
  error ? [error.mean, error.v1, s2, error.sep, error.cycles] : SAMPLE_COLUMNS.map(() => undefined);

/** Adds to the tables of samples and of scores, whose rows must be in the order of `found`. */
export function withErrors(found: readonly Errors[], outcome: Outcome): Outcome {
  const samples = found.flatMap(({ errors, s2 }) => errors.map((error) => sampleCells(error, s2)));
  const scores = found.map(({ s1, s2 }) => [s1, s2]);
  const tables = outcome.tables.map((table) => {
    if (['predictions', 'reconstruction'].includes(table.name))
      return extended(table, SAMPLE_COLUMNS, samples);
    return table.name === 'performance' ? extended(table, ['boot_s1', 'boot_s2'], scores) : table;
  });
  const lines = found.map(
    ({ variable, s1, s2, rmsep }) =>
      `Bootstrap of ${variable}: s1 ${rounded(s1)}, s2 ${rounded(s2)}, RMSEP ${rounded(rmsep)}`,
  );
  return { ...outcome, tables, lines: [...outcome.lines, '', ...lines] };
}

/** Keeps in `layouts` the tables of folds, which are the same for all variables, and passes on the others. */
export const keepingLayouts =
  (layouts: Map<string, Table>, suffix: string, onTable: RunSettings['onTable']): RunSettings['onTable'] =>
  (table) =>
    LAYOUT_TABLES.includes(table.name)
      ? void layouts.set(table.name + suffix, { ...table, name: table.name + suffix })
      : onTable?.(table);

/** Variables that are missing at different sites have different folds, and so a table each. */
export const layoutSuffix = ({ variable, samples }: TrainingSet, all: readonly TrainingSet[]): string =>
  all.every(
    (set) => set.samples.length === samples.length && set.samples.every((name, i) => name === samples[i]),
  )
    ? ''
    : tableSuffix(
        variable,
        all.map((set) => set.variable),
      );

/** `reconstruct --bootstrap`. `results` are those of the fit to all sites, whose messages are not repeated. */
export async function withBootstrap(
  job: Job,
  { core, cycles, terminal }: { core: Assemblages; cycles: number; terminal: Terminal },
  results: readonly RunResult[],
  outcome: Outcome,
): Promise<Outcome> {
  const { calibration, trainingSets } = job;
  const layouts = new Map<string, Table>();
  const fits = groupsOf(calibration, trainingSets);
  const each = await inTurn(fits, (sets) => {
    const common = job.settingsFor(calibration.fitJointly ? undefined : sets[0].variable);
    const { warnings, notes } = results.find(({ variable }) => variable === sets[0].variable)!;
    return bootstrapCore(calibration, sets, core, {
      ...common,
      cycles,
      progress: foldCounter(terminal),
      warn: (message) => void (warnings.includes(message) || common.warn?.(message)),
      note: (message) => void (notes.includes(message) || common.note?.(message)),
      onTable: keepingLayouts(layouts, layoutSuffix(sets[0], trainingSets), (table) =>
        table.name === FOLD_FITS ? common.onTable?.(table) : undefined,
      ),
    });
  });
  const found = each.flat();
  const rows = found.flatMap(({ variable, samples, errors, s2 }) =>
    samples.map((sample, index) => [sample, variable, ...sampleCells(errors[index], s2)]),
  );
  const figures = found.map(({ variable, s1, s2, rmsep }) => [variable, { s1, s2, rmsep }]);
  return withErrors(found, {
    ...outcome,
    tables: [...outcome.tables, ...layouts.values()],
    lines: [...outcome.lines, '', ...tableLines([['sample', 'variable', ...SAMPLE_COLUMNS], ...rows])],
    record: { ...outcome.record, cycles, bootstrap: Object.fromEntries(figures) },
  });
}
