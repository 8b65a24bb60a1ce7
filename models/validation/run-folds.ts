// The one way in which a calibration is refitted. A fit is given its fold's sites and nothing else, so no left-out
// value can reach its priors, its choices or its intervals, whatever the calibration is.
import type { z } from 'zod';
import { createRandom } from '../../dsl/index.js';
import { eachPiece } from '../../inference/index.js';
import type {
  Assemblages,
  Awaitable,
  Calibration,
  Context,
  Fit,
  JointFit,
  Options,
  Predictions,
  Table,
  TrainingSet,
} from '../calibration.js';
import { filterTable, SUMMARY, valueName } from '../chains.js';
import { fitSets } from '../joint-run.js';
import { posteriorMean, posteriorSd } from '../posterior.js';
import { checkPredictions } from '../run.js';
import { checkFolds, foldTitle, warnOfFolds } from './fold-messages.js';
import type { Fold } from './folds.js';

export type Progress = (done: number, total: number) => void;

type Posteriors = Predictions['posteriors'];

/** What the folds are cut from. A `JointRun` is one. */
export interface FoldSource<Shape extends z.ZodRawShape> {
  /** In the model's units. One set, or one for each variable of a joint fit. */
  readonly trainings: readonly TrainingSet[];
  readonly options: Options<Shape>;
  readonly context: Context;
  /** Warnings that were given already, and are not repeated for the folds. */
  readonly warnings?: readonly string[];
}

export interface FoldSettings {
  readonly progress?: Progress;
  /** Whether the folds are part of one fit, and so are not those that shards share out. */
  readonly inner?: boolean;
  /** Further samples for each fit to predict, in the model's units. */
  readonly core?: Assemblages;
  /** Keeps only the mean and sd of each posterior, to save memory. */
  readonly momentsOnly?: boolean;
  /**
   * Options that a fit chooses for itself, and reports in its summary. They are taken from a first fit to the fold's
   * distinct sites, since a site's copies would predict one another in the fit's own cross-validation.
   */
  readonly chosen?: readonly string[];
}

/** Plain data, which depends on no other fold. */
export interface FoldResult {
  /** For each variable, those of the fold's `test` sites. */
  readonly posteriors: readonly Posteriors[];
  /** For each variable, those of the core. Empty without one. */
  readonly core: readonly Posteriors[];
  /** The figures of the fold's fit. */
  readonly summary: NonNullable<Fit['summary']>;
  /** The test sites' own rows of the table `summary`, if the calibration runs chains. */
  readonly diagnostics: readonly Table[];
  readonly warnings: readonly string[];
}

/** Those sites of the set. A site's second copy is called `NAME#2`, and so on. */
function takeSites(training: TrainingSet, sites: readonly number[]): TrainingSet {
  const taken = <T>(values: readonly T[]): T[] => sites.map((site) => values[site]);
  const { samples, rows, environment, places } = training;
  const [names, seen] = [new Set(samples), new Set<string>()];
  const distinct = taken(samples).map((name) => {
    let own = name;
    for (let copy = 2; seen.has(own) || (own !== name && names.has(own)); copy++) own = `${name}#${copy}`;
    seen.add(own);
    return own;
  });
  const kept = { samples: distinct, rows: taken(rows), environment: taken(environment) };
  return { ...training, ...kept, ...(places && { places: taken(places) }) };
}

function ownRows(predictions: readonly Predictions[], sites: readonly string[]): Table[] {
  // With several variables the rows are x[site,variable].
  const isOwn = (name: string, site: string): boolean =>
    name === valueName(site) ||
    (predictions.length > 1 && name.startsWith(`${valueName(site).slice(0, -1)},`));
  return predictions
    .flatMap((each) => each.tables?.() ?? [])
    .filter(({ name }) => name === SUMMARY)
    .map((table) => filterTable(table, ([name]) => sites.some((site) => isOwn(String(name), site))));
}

const moments = (posteriors: Posteriors): Posteriors =>
  posteriors.map((each) => each && { kind: 'normal', mean: posteriorMean(each), sd: posteriorSd(each) });

async function runFold<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  { trainings, options, context, warnings: known = [] }: FoldSource<Shape>,
  { train, test }: Fold,
  index: number,
  { core, momentsOnly, chosen = [] }: FoldSettings,
): Promise<FoldResult> {
  const warnings: string[] = [];
  const own: Context = {
    ...context,
    seed: createRandom(context.seed, 'fold', index).integer(2 ** 32),
    sampler: { ...context.sampler, progress: undefined },
    warn: (message) => void (known.includes(message) || warnings.push(message)),
  };
  function fitTo(sites: readonly number[], given: Options<Shape>): Awaitable<Fit | JointFit> {
    const sets = trainings.map((training) => takeSites(training, sites));
    return fitSets(calibration, sets, given, own);
  }
  async function choose(): Promise<Options<Shape>> {
    const first = await fitTo([...new Set(train)], options);
    first.dispose?.();
    const choices = Object.entries(first.summary ?? {}).filter(([name]) => chosen.includes(name));
    return { ...options, ...Object.fromEntries(choices) };
  }

  const fit = await fitTo(train, chosen.length > 0 ? await choose() : options);
  async function predict(table: Assemblages, role: 'training' | 'core'): Promise<Predictions[]> {
    if (table.samples.length === 0) return trainings.map(() => ({ posteriors: [] }));
    const predictions = [await fit.reconstruct(table, role)].flat();
    for (const each of predictions) checkPredictions(calibration.name, table.samples, each);
    return predictions;
  }
  const kept = ({ posteriors }: Predictions): Posteriors => (momentsOnly ? moments(posteriors) : posteriors);
  try {
    // The observed values stay behind, so that no model can see them.
    const { samples, taxa, rows } = takeSites(trainings[0], test);
    const predictions = await predict({ samples, taxa, rows }, 'training');
    return {
      posteriors: predictions.map(kept),
      diagnostics: calibration.runsChains ? ownRows(predictions, samples) : [],
      core: core ? (await predict(core, 'core')).map(kept) : [],
      summary: fit.summary ?? {},
      warnings,
    };
  } finally {
    fit.dispose?.();
  }
}

/** Fits the calibration afresh in each fold, with a stream of its own, and predicts the fold's test sites. */
export async function runFolds<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  source: FoldSource<Shape>,
  folds: readonly Fold[],
  settings: FoldSettings = {},
): Promise<FoldResult[]> {
  checkFolds(folds, source.trainings, source.context);
  const { context } = source;
  const { progress, inner } = settings;
  const batch = { kind: inner ? 'inner-folds' : 'folds', pieces: folds.length, progress } as const;
  let isTold = false;
  const done = await eachPiece({ ...batch, journal: context.sampler.journal }, async (index, journal) => {
    const notes: string[] = [];
    isTold ||= index === 0;
    function note(message: string): void {
      // The notes of every fold would drown those of the fit to all sites. But chains may first run in a fold.
      if (!calibration.runsChains || index > 0) return;
      notes.push(message);
      context.note(message);
    }
    const own = { ...source, context: { ...context, note, sampler: { ...context.sampler, journal } } };
    try {
      return { result: await runFold(calibration, own, folds[index], index, settings), notes };
    } catch (error) {
      if (error instanceof Error) error.message = `${foldTitle(folds[index])}: ${error.message}`;
      throw error;
    }
  });
  // The first fold may have been done by another process.
  if (!isTold) for (const message of done[0]?.notes ?? []) context.note(message);
  const results = done.map(({ result }) => result);
  const warnings = results.map((result) => result.warnings);
  warnOfFolds(folds, warnings, source.context);
  return results;
}

/** For each variable, the posteriors in the order of the sites, from folds that predict each site once. */
export function gatherFolds(folds: readonly Fold[], results: readonly FoldResult[]): Posteriors[] {
  return results[0].posteriors.map((_, v) => {
    const gathered = folds.flatMap(({ test }) => test.map((): Posteriors[number] => undefined));
    folds.forEach(({ test }, f) => test.forEach((site, k) => (gathered[site] = results[f].posteriors[v][k])));
    return gathered;
  });
}
