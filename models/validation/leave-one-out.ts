import type { z } from 'zod';
import { createRandom, InputError } from '../../dsl/index.js';
import type { Calibration, Context, Fit, Predictions, Table } from '../calibration.js';
import { joinTables, SUMMARY, valueName } from '../chains.js';
import type { Posterior } from '../posterior.js';
import type { JointRun } from '../joint-run.js';
import { keepSites } from '../run.js';
import { counted, listNames } from '../wording.js';

export type Progress = (done: number, total: number) => void;

/** What a scheme finds. */
export interface Validated extends Pick<Fit, 'summary' | 'tables'> {
  /** For each variable, those of the sites. */
  readonly posteriors: readonly Predictions['posteriors'][];
}

const KIND_WORDS = 6;

interface Fold {
  readonly site: string;
  /** One for each variable. */
  readonly posteriors: readonly (Posterior | undefined)[];
  /** The site's own row of the fold's summary, if the calibration runs chains. */
  readonly summaries: readonly Table[];
  /** What the fit to all sites had not already said. */
  readonly warnings: readonly string[];
}

/** Each training site predicted without itself: by the fit's own shortcut, or else by a refit for each. */
export async function leaveOneOut<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: JointRun<Shape>,
  fit: Fit,
  progress?: Progress,
): Promise<Validated> {
  if (!fit.leaveOneOut) return refitEach(calibration, run, progress);
  const predictions = await fit.leaveOneOut();
  return { posteriors: [predictions.posteriors], tables: () => predictions.tables?.() ?? [] };
}

export async function refitEach<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: JointRun<Shape>,
  progress?: Progress,
): Promise<Validated> {
  const { samples } = run.training;
  const folds: Fold[] = [];
  for (let site = 0; site < samples.length; site++) {
    try {
      folds.push(await refitWithout(calibration, run, site));
    } catch (error) {
      if (error instanceof Error) error.message = `With site '${samples[site]}' left out: ${error.message}`;
      throw error;
    }
    progress?.(site + 1, samples.length);
  }
  warnOfFolds(folds, run.context);
  const summaries = folds.flatMap((fold) => fold.summaries);
  return {
    posteriors: run.trainings.map((_, v) => folds.map(({ posteriors }) => posteriors[v])),
    tables: () => (summaries.length > 0 ? [joinTables(summaries)] : []),
  };
}

/** One warning for each kind, which is told by its first words. A fold that alone fails is not lost among the rest. */
function warnOfFolds(folds: readonly Fold[], context: Context): void {
  const kinds = new Map<string, { sites: Set<string>; first: string }>();
  for (const { site, warnings } of folds) {
    for (const first of warnings) {
      const kind =
        first
          .replace(/\(.*?\)|'.*?'/g, '')
          .match(/\p{L}+/gu)
          ?.slice(0, KIND_WORDS)
          .join(' ') ?? first;
      if (!kinds.has(kind)) kinds.set(kind, { sites: new Set(), first });
      kinds.get(kind)!.sites.add(site);
    }
  }
  for (const { sites, first } of kinds.values()) {
    context.warn(
      `In ${sites.size} of ${counted(folds.length, 'fold')} (without ${listNames([...sites])})` +
        `${sites.size > 1 ? ', as in the first' : ''}: ${first}`,
    );
  }
}

async function refitWithout<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  { training, trainings, options, context, warnings: known }: JointRun<Shape>,
  index: number,
): Promise<Fold> {
  const folds = trainings.map((each) => keepSites(each, (other) => other !== index));
  for (const { variable, environment } of folds) {
    if (environment.some((value) => value !== environment[0])) continue;
    throw new InputError(`${variable} is the same at all other sites. Add sites with other values.`);
  }
  const site = training.samples[index];
  // The observed value stays behind, so that no model can see it.
  const heldOut = { samples: [site], taxa: training.taxa, rows: [training.rows[index]] };
  const warnings: string[] = [];
  const own: Context = {
    ...context,
    seed: createRandom(context.seed, 'fold', index).integer(2 ** 32),
    sampler: { ...context.sampler, progress: undefined },
    warn: (message) => void (known.includes(message) || warnings.push(message)),
    // The notes of every fold would drown those of the fit to all sites. But chains may first run in a fold.
    note: calibration.runsChains && index === 0 ? context.note : () => {},
  };
  const fit = await (folds.length > 1
    ? calibration.fitJointly!(folds, options, own)
    : calibration.fit(folds[0], options, own));
  try {
    const predictions = [await fit.reconstruct(heldOut, 'training')].flat();
    // With several variables the rows are x[site,variable].
    const isOwn = (name: unknown): boolean =>
      name === valueName(site) ||
      (folds.length > 1 && String(name).startsWith(`${valueName(site).slice(0, -1)},`));
    const summaries = predictions
      .flatMap((each) => (calibration.runsChains && each.tables?.()) || [])
      .filter(({ name }) => name === SUMMARY)
      .map((table) => ({ ...table, rows: [...table.rows].filter(([name]) => isOwn(name)) }));
    return { site, posteriors: predictions.map(({ posteriors }) => posteriors[0]), summaries, warnings };
  } finally {
    fit.dispose?.();
  }
}
