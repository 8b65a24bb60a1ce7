import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import type { Calibration, Fit, TrainingSet } from '../calibration.js';
import { fitSets, type JointRun, startJointRun } from '../joint-run.js';
import { checkPredictions, type RunResult, type RunSettings, sendTables } from '../run.js';
import { warnOfGridEdges } from '../warnings.js';
import { counted, listNames } from '../wording.js';
import { byBootstrap } from './bootstrap.js';
import { checkFolds } from './fold-messages.js';
import { byIrmcmc } from './irmcmc.js';
import { byFolds, leaveOneOut } from './leave-one-out.js';
import type { Progress } from './run-folds.js';
import { checkScheme, foldsOf, type SchemeSettings } from './schemes.js';
import { type Performance, scorePredictions } from './scores.js';
import type { BootstrapErrors, Reliability, Validated } from './validated.js';

export interface ValidationSettings<Shape extends z.ZodRawShape = z.ZodRawShape>
  extends RunSettings<Shape>, SchemeSettings {
  /** Called after each fold, or each site of irmcmc. */
  readonly progress?: Progress;
}

export interface Validation<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunResult<Shape> {
  readonly observed: readonly number[];
  readonly performance: Performance;
  /** From irmcmc: one for each site that has a posterior. */
  readonly reliability?: readonly (Reliability | undefined)[];
  /** From bootstrap. The posteriors are then normal, with each site's `mean` and `sep`. */
  readonly bootstrap?: BootstrapErrors;
}

function score<Shape extends z.ZodRawShape>(
  model: string,
  { training: used, options, context, warnings, notes }: JointRun<Shape>,
  { variable, samples, environment: observed, source }: TrainingSet,
  { summary = {}, reliability, ...validated }: Validated,
  v: number,
): Validation<Shape> {
  const [found, bootstrap] = [validated.posteriors[v], validated.bootstrap?.[v]];
  checkPredictions(model, used.samples, { posteriors: found });
  const places = new Map(used.samples.map((site, index) => [site, index]));
  const inPlace = <T>(items: readonly T[]): (T | undefined)[] =>
    samples.map((site) => items[places.get(site) ?? -1]);
  const results = { variable, samples, posteriors: inPlace(found) };

  const scores = scorePredictions(observed, results.posteriors);
  const performance = { ...scores, rmsep: bootstrap?.rmsep ?? scores.rmsep };
  const unpredicted = samples.filter((_, site) => !results.posteriors[site]);
  if (performance.predicted === 0) {
    throw new InputError(
      `${source ?? 'The training set'}: no site can be predicted from the others. ` +
        "Check that sites share taxa, and that the model's options do not exclude them all.",
    );
  }
  if (unpredicted.length > 0) {
    context.warn(
      `No prediction for ${counted(unpredicted.length, 'site')} (${listNames(unpredicted)}), for lack of a usable ` +
        `taxon${bootstrap ? ' or of cycles' : ''}. The scores cover only the other ${performance.predicted}: compare models on the same sites.`,
    );
  }
  warnOfGridEdges(results, context);
  const trust = reliability && { reliability: inPlace(reliability) };
  const errors = bootstrap && { bootstrap: { ...bootstrap, errors: inPlace(bootstrap.errors) } };
  return { ...results, observed, performance, ...trust, ...errors, options, summary, warnings, notes };
}

/** Validates one fit to all the sets. */
async function validateTogether<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
  settings: ValidationSettings<Shape>,
): Promise<Validation<Shape>[]> {
  const { scheme = 'loo', strict, irmcmc = {}, progress, onTable } = settings;
  checkScheme(settings, sets[0]);
  const run = await startJointRun(calibration, sets, settings);
  const { training, trainings, options, context } = run;
  async function finish(
    validated: Validated,
    fit: Pick<Fit, 'summary' | 'tables'> = {},
  ): Promise<Validation<Shape>[]> {
    const described = { summary: fit.summary, ...validated };
    const results = sets.map((set, v) => score(calibration.name, run, set, described, v));
    await sendTables([fit, validated], onTable);
    return results;
  }
  if (scheme === 'irmcmc') return finish(await byIrmcmc(calibration, run, irmcmc, progress));

  const folds = scheme === 'loo' && !strict ? undefined : foldsOf(settings, sets[0], training, context.seed);
  if (folds) checkFolds(folds, trainings, context);
  // The fit to all sites gives the figures and the tables that describe the model.
  const fit = await fitSets(calibration, trainings, options, context);
  try {
    const validating = !folds
      ? leaveOneOut(calibration, run, 'leaveOneOut' in fit ? fit : undefined, progress)
      : scheme === 'bootstrap'
        ? byBootstrap(calibration, run, folds, { summary: fit.summary, progress })
        : byFolds(calibration, run, folds, progress);
    return await finish(await validating, fit);
  } finally {
    fit.dispose?.();
  }
}

/**
 * Predicts each training site without itself and scores the predictions. A list of sets, one for each variable, gives
 * a list of results. If the calibration has `fitJointly`, a site's k-th draws of all variables then belong together,
 * except under the bootstrap, which gives normal distributions.
 */
export function crossValidate<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  settings?: ValidationSettings<Shape>,
): Promise<Validation<Shape>>;
export function crossValidate<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: readonly TrainingSet[],
  settings?: ValidationSettings<Shape>,
): Promise<Validation<Shape>[]>;
export async function crossValidate<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet | readonly TrainingSet[],
  settings: ValidationSettings<Shape> = {},
): Promise<Validation<Shape> | Validation<Shape>[]> {
  if ('variable' in training) return (await validateTogether(calibration, [training], settings))[0];
  if (calibration.fitJointly && training.length > 1) return validateTogether(calibration, training, settings);
  const results: Validation<Shape>[] = [];
  for (const set of training) results.push(await crossValidate(calibration, set, settings));
  return results;
}
