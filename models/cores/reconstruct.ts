import type { z } from 'zod';
import type {
  Calibration,
  Context,
  CorePaths,
  CorePredictions,
  Fit,
  Table,
  TrainingSet,
} from '../calibration.js';
import type { Posterior } from '../posterior.js';
import { warnOfUnusable } from '../reconstruct.js';
import { checkPredictions, type RunResult, type RunSettings, sendTables, startRun, withFit } from '../run.js';
import { unknownShares } from '../unknown-taxa.js';
import { warnOfExtrapolation, warnOfGridEdges } from '../warnings.js';
import { aboutCore } from './context.js';
import { checkCores, checkTrainingPlaces, type NamedCore, requireAges } from './checks.js';
import { joinByName, labelSamples, markTable } from './labels.js';

export interface ReconstructedCore {
  readonly name: string;
  readonly samples: readonly string[];
  /** One for each sample; undefined where it holds nothing that the model can use. */
  readonly posteriors: readonly (Posterior | undefined)[];
  /** For each sample, the share of its total in taxa that no training site has; NaN for an empty sample. */
  readonly unknownShares: readonly number[];
  /** From a calibration with a model of time. `summarisePaths` gives their limits. */
  readonly paths?: CorePaths;
}

/** Its own `samples` and `posteriors` run over all cores, with the names that the table `summary` uses. */
export interface CoresReconstruction<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunResult<Shape> {
  readonly cores: readonly ReconstructedCore[];
}

/** `begin` hears which core is next. */
async function oneByOne(
  fit: Fit,
  cores: readonly NamedCore[],
  wantsTables: boolean,
  begin: (core: number) => void,
): Promise<CorePredictions> {
  const results: CorePredictions['cores'][number][] = [];
  const tables: Table[] = [];
  for (const [index, core] of cores.entries()) {
    begin(index);
    const predictions = await fit.reconstruct(core);
    results.push({ posteriors: predictions.posteriors });
    for (const table of (wantsTables && predictions.tables?.()) || [])
      tables.push(markTable(table, core.name, cores.length === 1));
  }
  return { cores: results, tables: () => joinByName(tables) };
}

/**
 * Fits a calibration once and applies it to several cores, with every check and warning of the command:
 * together if it `usesAges`, and otherwise one by one.
 */
export async function reconstructCores<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  cores: readonly NamedCore[],
  settings: RunSettings<Shape> = {},
): Promise<CoresReconstruction<Shape>> {
  checkCores(cores);
  checkTrainingPlaces(training);
  const run = await startRun(calibration, training, settings);
  const { options, context, warnings, notes } = run;
  const contexts = cores.map(({ name }) => (cores.length > 1 ? aboutCore(context, name) : context));
  const shares = cores.map((core, c) => unknownShares(training, core, contexts[c]));
  const labels = labelSamples(cores);
  const prepared = cores.map((core, c) => ({
    ...core,
    ...calibration.prepare?.(core, 'core', options, contexts[c]),
    samples: labels[c],
  }));
  const dated =
    calibration.usesAges &&
    cores.map((core, c) => ({ ...prepared[c], ages: requireAges(core, calibration.name).ages }));

  let current = context;
  const relay: Context = {
    ...context,
    warn: (text) => current.warn(text),
    note: (text) => current.note(text),
  };
  return withFit(calibration.fit(run.training, options, relay), async (fit) => {
    const predictions = dated
      ? await fit.reconstructCores?.(dated)
      : await oneByOne(fit, prepared, settings.onTable !== undefined, (c) => (current = contexts[c]));
    current = context;
    if (predictions?.cores.length !== cores.length) {
      throw new Error(
        `${calibration.name} uses ages, so its fit needs a reconstructCores that answers for each core.`,
      );
    }
    const results = cores.map(({ name, samples }, c): ReconstructedCore => {
      const { paths, posteriors: all } = predictions.cores[c];
      // Whatever a model says of a sample with no known taxon comes from its prior alone.
      const posteriors = all.map((posterior, s) => (shares[c][s] < 1 ? posterior : undefined));
      checkPredictions(calibration.name, samples, { posteriors });
      const result = { variable: training.variable, samples, posteriors };
      warnOfUnusable(result, 'the values are left empty', contexts[c]);
      warnOfGridEdges(result, contexts[c]);
      warnOfExtrapolation(result, run.training, contexts[c]);
      return { name, samples, posteriors, unknownShares: shares[c], ...(paths && { paths }) };
    });
    await sendTables([fit, predictions], settings.onTable);
    return {
      variable: training.variable,
      samples: labels.flat(),
      posteriors: results.flatMap(({ posteriors }) => posteriors),
      cores: results,
      options,
      summary: { ...fit.summary, ...predictions.summary },
      warnings,
      notes,
    };
  });
}
