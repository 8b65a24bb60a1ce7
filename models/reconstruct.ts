import type { z } from 'zod';
import type { Assemblages, Calibration, TrainingSet } from './calibration.js';
import { checkAssemblages } from './checks.js';
import { checkPredictions, type RunResult, type RunSettings, sendTables, startRun, withFit } from './run.js';
import { unknownShares } from './unknown-taxa.js';
import { warnOfExtrapolation, warnOfGridEdges } from './warnings.js';
import { counted, listNames } from './wording.js';

export interface Reconstruction<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunResult<Shape> {
  /** For each sample, the share of its total in taxa that no training site has; NaN for an empty sample. */
  readonly unknownShares: readonly number[];
}

/** Fits a calibration to a training set and applies it to a core, with every check and warning of the command. */
export async function reconstruct<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  core: Assemblages,
  settings: RunSettings<Shape> = {},
): Promise<Reconstruction<Shape>> {
  checkAssemblages({ ...core, source: core.source ?? 'The core' });
  const run = await startRun(calibration, training, settings);
  const { options, context, warnings, notes } = run;
  const { samples } = core;
  const shares = unknownShares(training, core, context);
  const prepared = calibration.prepare?.(core, 'core', options, context) ?? core;

  return withFit(calibration.fit(run.training, options, context), async (fit) => {
    const predictions = await fit.reconstruct(prepared);
    // Whatever a model says of a sample with no known taxon comes from its prior alone.
    const posteriors = predictions.posteriors.map((posterior, index) =>
      shares[index] === 1 || Number.isNaN(shares[index]) ? undefined : posterior,
    );
    checkPredictions(calibration.name, samples, { posteriors });
    const results = { variable: training.variable, samples, posteriors };

    const unusable = samples.filter((_, index) => !posteriors[index]);
    if (unusable.length > 0) {
      context.warn(
        `No usable taxon in ${counted(unusable.length, 'core sample')} (${listNames(unusable)}): the values ` +
          'are left empty. Check for rows that were not filled in, and for names that differ from the training set.',
      );
    }
    warnOfGridEdges(results, context);
    warnOfExtrapolation(results, run.training, context);
    await sendTables([fit, predictions], settings.onTable);
    return { ...results, unknownShares: shares, options, summary: fit.summary ?? {}, warnings, notes };
  });
}
