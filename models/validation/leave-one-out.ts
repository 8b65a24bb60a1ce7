import type { z } from 'zod';
import { createRandom, InputError } from '../../dsl/index.js';
import type { Calibration, Context, Fit, Predictions, Table } from '../calibration.js';
import { joinTables, SUMMARY, valueName } from '../chains.js';
import type { Posterior } from '../posterior.js';
import { keepSites, type Run, withFit } from '../run.js';
import { counted, listNames } from '../wording.js';

export type Progress = (done: number, total: number) => void;

const KIND_WORDS = 6;

interface Fold {
  readonly site: string;
  readonly posterior: Posterior | undefined;
  /** The site's own row of the fold's summary, if the calibration runs chains. */
  readonly summaries: readonly Table[];
  /** What the fit to all sites had not already said. */
  readonly warnings: readonly string[];
}

/** Each training site predicted without itself: by the fit's own shortcut, or else by a refit for each. */
export async function leaveOneOut<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: Run<Shape>,
  fit: Fit,
  progress?: Progress,
): Promise<Predictions> {
  if (fit.leaveOneOut) return fit.leaveOneOut();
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
    posteriors: folds.map(({ posterior }) => posterior),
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
  { training, options, context, warnings: known }: Run<Shape>,
  index: number,
): Promise<Fold> {
  const fold = keepSites(training, (other) => other !== index);
  if (fold.environment.every((value) => value === fold.environment[0])) {
    throw new InputError(`${fold.variable} is the same at all other sites. Add sites with other values.`);
  }
  const site = training.samples[index];
  // The observed value stays behind, so that no model can see it.
  const heldOut = { samples: [site], taxa: training.taxa, rows: [training.rows[index]] };
  const warnings: string[] = [];
  const fitting = calibration.fit(fold, options, {
    ...context,
    seed: createRandom(context.seed, 'fold', index).integer(2 ** 32),
    sampler: { ...context.sampler, progress: undefined },
    warn: (message) => void (known.includes(message) || warnings.push(message)),
    // The notes of every fold would drown those of the fit to all sites. But chains may first run in a fold.
    note: calibration.runsChains && index === 0 ? context.note : () => {},
  });
  return withFit(fitting, async (fit) => {
    const predictions = await fit.reconstruct(heldOut, 'training');
    const summaries = ((calibration.runsChains && predictions.tables?.()) || [])
      .filter(({ name }) => name === SUMMARY)
      .map((table) => ({ ...table, rows: [...table.rows].filter(([name]) => name === valueName(site)) }));
    return { site, posterior: predictions.posteriors[0], summaries, warnings };
  });
}
