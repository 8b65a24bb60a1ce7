// The bootstrap's sample-specific errors for fossil samples.
import type { z } from 'zod';
import type { Assemblages, Calibration, TrainingSet } from '../calibration.js';
import { checkAssemblages } from '../checks.js';
import { fitSets, groupsOf, startJointRun } from '../joint-run.js';
import { type RunSettings, sendTables } from '../run.js';
import { unknownShares } from '../unknown-taxa.js';
import { byBootstrap } from './bootstrap.js';
import { checkFolds } from './fold-messages.js';
import { resampledFolds } from './folds.js';
import type { Progress } from './run-folds.js';
import { checkCount, DEFAULT_CYCLES } from './schemes.js';
import type { BootstrapErrors } from './validated.js';

export interface BootstrapSettings<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunSettings<Shape> {
  /** How many resamples. Default: 100. */
  readonly cycles?: number;
  /** Called after each. */
  readonly progress?: Progress;
}

export interface CoreBootstrap extends BootstrapErrors {
  readonly variable: string;
  readonly samples: readonly string[];
}

async function bootstrapTogether<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
  given: Assemblages,
  settings: BootstrapSettings<Shape>,
): Promise<CoreBootstrap[]> {
  const { cycles = DEFAULT_CYCLES, progress, onTable } = settings;
  checkCount('cycles', cycles);
  checkAssemblages({ ...given, source: given.source ?? 'The core' });
  const run = await startJointRun(calibration, sets, settings);
  const { trainings, options, context } = run;
  const shares = unknownShares(sets[0], given, context);
  const core = calibration.prepare?.(given, 'core', options, context) ?? given;
  const folds = resampledFolds(run.training.samples.length, cycles, context.seed);
  checkFolds(folds, trainings, context);

  const whole = await fitSets(calibration, trainings, options, context);
  whole.dispose?.();
  const found = await byBootstrap(calibration, run, folds, { summary: whole.summary, core, progress });
  await sendTables([found], onTable);
  return found.core.map((each, v) => ({
    ...each,
    variable: sets[v].variable,
    samples: given.samples,
    // Whatever a model says of a sample with no known taxon comes from its prior alone.
    errors: each.errors.map((error, sample) => (shares[sample] < 1 ? error : undefined)),
  }));
}

/**
 * Refits a calibration to resamples of the training set, and applies each fit to the core. With the same seed the
 * resamples are those of the scheme bootstrap. A list of sets, one for each variable, gives a list of results.
 */
export function bootstrapCore<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  core: Assemblages,
  settings?: BootstrapSettings<Shape>,
): Promise<CoreBootstrap>;
export function bootstrapCore<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: readonly TrainingSet[],
  core: Assemblages,
  settings?: BootstrapSettings<Shape>,
): Promise<CoreBootstrap[]>;
export async function bootstrapCore<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet | readonly TrainingSet[],
  core: Assemblages,
  settings: BootstrapSettings<Shape> = {},
): Promise<CoreBootstrap | CoreBootstrap[]> {
  if ('variable' in training) return (await bootstrapTogether(calibration, [training], core, settings))[0];
  const results: CoreBootstrap[] = [];
  for (const sets of groupsOf(calibration, training))
    results.push(...(await bootstrapTogether(calibration, sets, core, settings)));
  return results;
}
