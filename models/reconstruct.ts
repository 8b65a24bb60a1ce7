import type { z } from 'zod';
import type {
  Assemblages,
  Awaitable,
  Calibration,
  Context,
  Fit,
  Predictions,
  TrainingSet,
} from './calibration.js';
import { checkAssemblages } from './checks.js';
import { startJointRun } from './joint-run.js';
import {
  checkPredictions,
  type Run,
  type RunResult,
  type RunSettings,
  sendTables,
  startRun,
  withFit,
} from './run.js';
import { unknownShares } from './unknown-taxa.js';
import { warnOfExtrapolation, warnOfGridEdges } from './warnings.js';
import { counted, listNames } from './wording.js';

export interface Reconstruction<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunResult<Shape> {
  /** For each sample, the share of its total in taxa that no training site has; NaN for an empty sample. */
  readonly unknownShares: readonly number[];
}

/** What the run says of one variable. */
function resultOf<Shape extends z.ZodRawShape>(
  model: string,
  { training: { variable }, options, warnings, notes }: Run<Shape>,
  { samples }: Assemblages,
  shares: readonly number[],
  { summary = {} }: Pick<Fit, 'summary'>,
  predictions: Predictions,
): Reconstruction<Shape> {
  // Whatever a model says of a sample with no known taxon comes from its prior alone.
  const posteriors = predictions.posteriors.map((posterior, index) =>
    shares[index] === 1 || Number.isNaN(shares[index]) ? undefined : posterior,
  );
  checkPredictions(model, samples, { posteriors });
  return { variable, samples, posteriors, unknownShares: shares, options, summary, warnings, notes };
}

/** A result, while the fit that gave it is still alive. */
export interface Applied<Shape extends z.ZodRawShape> {
  readonly result: Reconstruction<Shape>;
  readonly run: Run<Shape>;
  readonly fit: Fit;
  readonly predictions: Predictions;
}

/** Checks the input, fits the calibration, applies it to the core, and frees the fit after `use`. */
export async function applyCalibration<Shape extends z.ZodRawShape, T>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  core: Assemblages,
  settings: RunSettings<Shape>,
  use: (applied: Applied<Shape>) => Awaitable<T>,
): Promise<T> {
  checkAssemblages({ ...core, source: core.source ?? 'The core' });
  const run = await startRun(calibration, training, settings);
  const { options, context } = run;
  const shares = unknownShares(training, core, context);
  const prepared = calibration.prepare?.(core, 'core', options, context) ?? core;

  return withFit(calibration.fit(run.training, options, context), async (fit) => {
    const predictions = await fit.reconstruct(prepared);
    const result = resultOf(calibration.name, run, core, shares, fit, predictions);
    const used = await use({ result, run, fit, predictions });
    await sendTables([fit, predictions], settings.onTable);
    return used;
  });
}

/** `outcome` says what becomes of the samples that have no posterior. */
export function warnOfUnusable(
  { samples, posteriors }: Pick<RunResult, 'samples' | 'posteriors'>,
  outcome: string,
  context: Context,
): void {
  const unusable = samples.filter((_, index) => !posteriors[index]);
  if (unusable.length === 0) return;
  context.warn(
    `No usable taxon in ${counted(unusable.length, 'core sample')} (${listNames(unusable)}): ${outcome}. ` +
      'Check for rows that were not filled in, and for names that differ from the training set.',
  );
}

function withWarnings<Shape extends z.ZodRawShape>(
  result: Reconstruction<Shape>,
  run: Run<Shape>,
): Reconstruction<Shape> {
  warnOfUnusable(result, 'the values are left empty', run.context);
  warnOfGridEdges(result, run.context);
  warnOfExtrapolation(result, run.training, run.context);
  return result;
}

async function reconstructSeveral<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
  core: Assemblages,
  settings: RunSettings<Shape>,
): Promise<Reconstruction<Shape>[]> {
  if (sets.length < 2 || !calibration.fitJointly) {
    const results: Reconstruction<Shape>[] = [];
    for (const training of sets) results.push(await reconstruct(calibration, training, core, settings));
    return results;
  }
  checkAssemblages({ ...core, source: core.source ?? 'The core' });
  const run = await startJointRun(calibration, sets, settings);
  const { options, context, trainings } = run;
  const shares = unknownShares(sets[0], core, context);
  const prepared = calibration.prepare?.(core, 'core', options, context) ?? core;

  const fit = await calibration.fitJointly(trainings, options, context);
  try {
    const predictions = await fit.reconstruct(prepared);
    const results = trainings.map((training, d) => {
      const own = { ...run, training };
      return withWarnings(resultOf(calibration.name, own, core, shares, fit, predictions[d]), own);
    });
    await sendTables([fit, ...predictions], settings.onTable);
    return results;
  } finally {
    fit.dispose?.();
  }
}

/**
 * Fits a calibration to a training set and applies it to a core, with every check and warning of the command.
 * A list of sets, one for each variable, gives a list of results: from one fit, if the calibration has `fitJointly`.
 */
export function reconstruct<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  core: Assemblages,
  settings?: RunSettings<Shape>,
): Promise<Reconstruction<Shape>>;
export function reconstruct<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: readonly TrainingSet[],
  core: Assemblages,
  settings?: RunSettings<Shape>,
): Promise<Reconstruction<Shape>[]>;
export function reconstruct<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet | readonly TrainingSet[],
  core: Assemblages,
  settings: RunSettings<Shape> = {},
): Promise<Reconstruction<Shape> | Reconstruction<Shape>[]> {
  return 'variable' in training
    ? applyCalibration(calibration, training, core, settings, ({ result, run }) => withWarnings(result, run))
    : reconstructSeveral(calibration, training, core, settings);
}
