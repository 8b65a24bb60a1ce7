import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import type { IrmcmcSettings } from '../../inference/index.js';
import type { Calibration, TrainingSet } from '../calibration.js';
import { type JointRun, startJointRun } from '../joint-run.js';
import { checkPredictions, type RunResult, type RunSettings, sendTables, withFit } from '../run.js';
import { warnOfGridEdges } from '../warnings.js';
import { counted, listNames } from '../wording.js';
import { byIrmcmc, type Reliability } from './irmcmc.js';
import { leaveOneOut, type Progress, refitEach, type Validated } from './leave-one-out.js';
import { type Performance, scorePredictions } from './scores.js';

const SCHEMES = ['loo', 'irmcmc'] as const;

export type Scheme = (typeof SCHEMES)[number];

export interface ValidationSettings<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunSettings<Shape> {
  /** Default: loo, which leaves out one site at a time. irmcmc approximates it from one run of chains. */
  readonly scheme?: Scheme;
  /** For that scheme. */
  readonly irmcmc?: IrmcmcSettings;
  /** Called after each site, when sites are done one by one. */
  readonly progress?: Progress;
}

export interface Validation<Shape extends z.ZodRawShape = z.ZodRawShape> extends RunResult<Shape> {
  readonly observed: readonly number[];
  readonly performance: Performance;
  /** From irmcmc: one for each site that has a posterior. */
  readonly reliability?: readonly (Reliability | undefined)[];
}

function score<Shape extends z.ZodRawShape>(
  model: string,
  { training: used, options, context, warnings, notes }: JointRun<Shape>,
  { variable, samples, environment: observed, source }: TrainingSet,
  { summary = {}, reliability }: Pick<Validated, 'summary'> & { reliability?: Reliability[] },
  found: Validated['posteriors'][number],
): Validation<Shape> {
  checkPredictions(model, used.samples, { posteriors: found });
  const places = new Map(used.samples.map((site, index) => [site, index]));
  const inPlace = <T>(items: readonly T[]): (T | undefined)[] =>
    samples.map((site) => items[places.get(site) ?? -1]);
  const results = { variable, samples, posteriors: inPlace(found) };

  const performance = scorePredictions(observed, results.posteriors);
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
        `taxon. The scores cover only the other ${performance.predicted}: compare models on the same sites.`,
    );
  }
  warnOfGridEdges(results, context);
  const trust = reliability && { reliability: inPlace(reliability) };
  return { ...results, observed, performance, ...trust, options, summary, warnings, notes };
}

/** Validates one fit to all the sets. */
async function validateTogether<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
  settings: ValidationSettings<Shape>,
): Promise<Validation<Shape>[]> {
  const { scheme = 'loo', irmcmc = {}, progress, onTable } = settings;
  if (!SCHEMES.includes(scheme)) {
    throw new InputError(`There is no scheme '${scheme}'. Choose one of: ${SCHEMES.join(', ')}.`);
  }
  const run = await startJointRun(calibration, sets, settings);
  async function finish(
    validated: Validated,
    ...others: Pick<Validated, 'tables'>[]
  ): Promise<Validation<Shape>[]> {
    const results = sets.map((set, v) =>
      score(calibration.name, run, set, validated, validated.posteriors[v]),
    );
    await sendTables([...others, validated], onTable);
    return results;
  }
  if (scheme === 'irmcmc') return finish(await byIrmcmc(calibration, run, irmcmc, progress));
  if (sets.length > 1) return finish(await refitEach(calibration, run, progress));
  return withFit(calibration.fit(run.training, run.options, run.context), async (fit) =>
    finish({ ...(await leaveOneOut(calibration, run, fit, progress)), summary: fit.summary }, fit),
  );
}

/**
 * Predicts each training site without itself and scores the predictions. A list of sets, one for each variable, gives
 * a list of results. If the calibration has `fitJointly`, a site's k-th draws of all variables then belong together.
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
