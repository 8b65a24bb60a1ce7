import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import type { Calibration, TrainingSet } from '../calibration.js';
import { checkPredictions, type RunResult, type RunSettings, sendTables, startRun, withFit } from '../run.js';
import { warnOfGridEdges } from '../warnings.js';
import { counted, listNames } from '../wording.js';
import { leaveOneOut, type Progress } from './leave-one-out.js';
import { type Performance, scorePredictions } from './scores.js';

const SCHEMES = { loo: leaveOneOut };

export type Scheme = keyof typeof SCHEMES;

export interface ValidationSettings<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunSettings<Shape> {
  /** Default: loo, which leaves out one site at a time. */
  readonly scheme?: Scheme;
  /** Called after each fold, when the model is refitted for each. */
  readonly progress?: Progress;
}

export interface Validation<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunResult<Shape> {
  readonly observed: readonly number[];
  readonly performance: Performance;
}

/** Predicts each training site without itself and scores the predictions. */
export async function crossValidate<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  settings: ValidationSettings<Shape> = {},
): Promise<Validation<Shape>> {
  const { scheme = 'loo', progress } = settings;
  if (!Object.hasOwn(SCHEMES, scheme)) {
    throw new InputError(
      `There is no scheme '${scheme}'. Choose one of: ${Object.keys(SCHEMES).join(', ')}.`,
    );
  }
  const run = await startRun(calibration, training, settings);
  const { options, context, warnings, notes } = run;
  const { variable, samples, environment: observed } = training;

  return withFit(calibration.fit(run.training, options, context), async (fit) => {
    const predictions = await SCHEMES[scheme](calibration, run, fit, progress);
    checkPredictions(calibration.name, run.training.samples, predictions);
    const bySite = new Map(run.training.samples.map((site, index) => [site, predictions.posteriors[index]]));
    const results = { variable, samples, posteriors: samples.map((site) => bySite.get(site)) };

    const performance = scorePredictions(observed, results.posteriors);
    const unpredicted = samples.filter((site) => !bySite.get(site));
    if (performance.predicted === 0) {
      throw new InputError(
        `${training.source ?? 'The training set'}: no site can be predicted from the others. ` +
          "Check that sites share taxa, and that the model's options do not exclude them all.",
      );
    }
    if (unpredicted.length > 0) {
      context.warn(
        `No prediction for ${counted(unpredicted.length, 'site')} (${listNames(unpredicted)}), for lack of a usable ` +
          `taxon. The scores cover only the other ${performance.predicted}: compare models on the same sites.`,
      );
    }
    warnOfGridEdges(results, context);
    await sendTables([fit, predictions], settings.onTable);
    return { ...results, observed, performance, options, summary: fit.summary ?? {}, warnings, notes };
  });
}
