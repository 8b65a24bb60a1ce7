// A member's fit to a training set, and its cross-validation inside that set.
import type { Assemblages, Context, Fit, Predictions, TrainingSet } from '../calibration.js';
import { checkPredictions, keepSites, prefixed, withFit } from '../run.js';
import { randomFolds } from '../validation/folds.js';
import { gatherFolds, runFolds } from '../validation/run-folds.js';
import { inUnitsOf, leftOutInUnitsOf, type Member } from './members.js';

type Posteriors = Predictions['posteriors'];

export interface FittedMember {
  readonly label: string;
  readonly runsChains?: boolean;
  readonly fit: Fit;
  /** For each of the distinct sites, its prediction from the others. */
  readonly crossValidated: Posteriors;
  predict(samples: Assemblages, role: 'training' | 'core'): Promise<Predictions>;
}

/** For each site, whether it is not a copy of an earlier one. Copies, as in a bootstrap, would predict each other. */
export function distinctSites({ rows, environment }: TrainingSet): boolean[] {
  const rowsAt = new Map<number, ArrayLike<number>[]>();
  return rows.map((row, site) => {
    const earlier = rowsAt.get(environment[site]) ?? [];
    const isSame = (other: ArrayLike<number>): boolean => {
      for (let k = 0; k < row.length; k++) if (row[k] !== other[k]) return false;
      return true;
    };
    if (earlier.some(isSame)) return false;
    rowsAt.set(environment[site], [...earlier, row]);
    return true;
  });
}

/** By the member's own quick leave-one-out, or else by refits to `folds` random folds. */
async function crossValidated(
  { label, calibration, options }: Member,
  fit: Fit,
  training: TrainingSet,
  folds: number,
  context: Context,
): Promise<Posteriors> {
  if (fit.leaveOneOut) {
    const predictions = await fit.leaveOneOut();
    checkPredictions(calibration.name, training.samples, predictions);
    return predictions.posteriors;
  }
  const sites = training.samples.length;
  const parts = randomFolds(sites, Math.min(folds, sites), context.seed);
  const source = { trainings: [training], options, context };
  const refit = async (): Promise<Posteriors> =>
    gatherFolds(parts, await runFolds(calibration, source, parts, { inner: true }))[0];
  return context.remember?.(`${label}: cross-validation`, refit) ?? refit();
}

/** The caller disposes of the fit. */
export async function fitMember(
  member: Member,
  given: TrainingSet,
  { distinct, folds }: { distinct: readonly boolean[]; folds: number },
  context: Context,
): Promise<FittedMember> {
  const { label, calibration, options } = member;
  const training = inUnitsOf(member, given, 'training', context);
  const own = prefixed(context, `${label}: `);
  const sites = keepSites(training, (site) => distinct[site]);

  let fit = await calibration.fit(sites, options, own);
  let posteriors: Posteriors;
  try {
    posteriors = await crossValidated(member, fit, sites, folds, own);
  } catch (error) {
    fit.dispose?.();
    throw error;
  }
  if (distinct.includes(false)) {
    // The copies count in the fit, but not in what it chooses by cross-validation.
    const chosen = await withFit(fit, ({ summary = {} }) =>
      Object.entries(summary).filter(([key]) => options[key] === 'auto'),
    );
    fit = await calibration.fit(training, { ...options, ...Object.fromEntries(chosen) }, own);
  }
  return {
    label,
    runsChains: calibration.runsChains,
    fit,
    crossValidated: posteriors,
    async predict(samples, role) {
      const converted =
        role === 'core'
          ? inUnitsOf(member, samples, role, context)
          : leftOutInUnitsOf(member, samples, given, context);
      const predictions = await fit.reconstruct(converted, role);
      checkPredictions(calibration.name, samples.samples, predictions);
      return predictions;
    },
  };
}
