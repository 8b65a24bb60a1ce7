// The settings of a run, and the steps that reconstruction and validation share.
import type { z } from 'zod';
import { type Backend, type BackendName, loadBackend } from '../dsl/index.js';
import type {
  Awaitable,
  Calibration,
  Context,
  Fit,
  Options,
  Predictions,
  SamplerSettings,
  Table,
  TrainingSet,
} from './calibration.js';
import { joinTables, SUMMARY } from './chains.js';
import { checkTrainingSet, holdsTaxa } from './checks.js';
import { type OptionChoices, resolveOptions } from './options.js';
import { type Posterior, posteriorMean, posteriorSd } from './posterior.js';
import { counted, listNames } from './wording.js';

export interface RunSettings<Shape extends z.ZodRawShape = z.ZodRawShape> extends OptionChoices<Shape> {
  /** Default: wasm. */
  readonly backend?: Backend | BackendName;
  /** Default: 1. */
  readonly seed?: number;
  /** For a calibration that runs chains. */
  readonly sampler?: SamplerSettings;
  /** Hears each warning once, as it arises. Default: `console.warn`. */
  warn?(message: string): void;
  note?(message: string): void;
  /** @internal */
  readonly engine?: Context['engine'];
  /** Receives each of the model's own tables. Read its rows here: the fit is freed afterwards. */
  onTable?(table: Table): Awaitable<void>;
}

/** Those of a run that has no training set. */
export type Settings<Shape extends z.ZodRawShape = z.ZodRawShape> = Omit<
  RunSettings<Shape>,
  'onTable' | 'warn'
> & {
  /** Default: `console.warn`. With `false` the diagnostics are not computed. */
  readonly warn?: Context['warn'] | false;
};

export interface RunResult<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly variable: string;
  readonly samples: readonly string[];
  /** One for each sample; undefined where it holds nothing that the model can use. */
  readonly posteriors: readonly (Posterior | undefined)[];
  readonly options: Options<Shape>;
  /** The fit's own figures. */
  readonly summary: Readonly<Record<string, number | string>>;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export interface Run<Shape extends z.ZodRawShape> {
  readonly options: Options<Shape>;
  readonly context: Context;
  /** The sites that hold taxa, in the model's units. */
  readonly training: TrainingSet;
  /** These two grow as the run goes on. */
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export function keepSites(training: TrainingSet, keep: (site: number) => boolean): TrainingSet {
  const kept = <T>(values: readonly T[]): T[] => values.filter((_, site) => keep(site));
  const { samples, rows, environment, places } = training;
  const sites = { samples: kept(samples), rows: kept(rows), environment: kept(environment) };
  return { ...training, ...sites, ...(places && { places: kept(places) }) };
}

/** Keeps each message, and passes it on, once. */
export const recorder =
  (heard: string[], listener?: (message: string) => void) =>
  (message: string): void => {
    if (heard.includes(message)) return;
    heard.push(message);
    listener?.(message);
  };

const ignore = (): void => {};

export async function createContext(settings: Omit<Settings, 'options'>): Promise<Context> {
  const { backend = 'wasm', seed = 1, sampler = {}, note = ignore } = settings;
  const warn = (settings.warn ?? console.warn) || ignore;
  const loaded = typeof backend === 'string' ? await loadBackend(backend, { warn }) : backend;
  return { backend: loaded, seed, sampler, warn, note };
}

/** A context whose messages say what they are about. */
export const prefixed = (context: Context, prefix: string): Context => ({
  ...context,
  warn: (message) => context.warn(prefix + message),
  note: (message) => context.note(prefix + message),
});

/** Checks the options and the training set, and converts the set to the model's units. */
export async function startRun<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  given: TrainingSet,
  settings: RunSettings<Shape>,
): Promise<Run<Shape>> {
  const options = resolveOptions(calibration, settings);
  checkTrainingSet(given);
  const warnings: string[] = [];
  const notes: string[] = [];
  const plain = await createContext({
    ...settings,
    warn: recorder(warnings, settings.warn ?? console.warn),
    note: recorder(notes, settings.note),
  });
  const context = { ...plain, engine: settings.engine };
  const empty = given.samples.filter((_, site) => !holdsTaxa(given.rows[site]));
  if (empty.length > 0) {
    context.warn(
      `Left out of the calibration: ${counted(empty.length, 'training site')} with no taxa (${listNames(empty)}). ` +
        'Check for rows that were not filled in.',
    );
  }
  const usable = keepSites(given, (site) => holdsTaxa(given.rows[site]));
  const training = { ...usable, ...calibration.prepare?.(usable, 'training', options, context) };
  return { options, context, training, warnings, notes };
}

/** Frees the fit after use, whatever happens. */
export async function withFit<T>(fitting: Awaitable<Fit>, use: (fit: Fit) => Awaitable<T>): Promise<T> {
  const fit = await fitting;
  try {
    return await use(fit);
  } finally {
    fit.dispose?.();
  }
}

/** Fails the run when a model's answer is not numbers, so that no such answer reaches a result. */
export function checkPredictions(
  model: string,
  samples: readonly string[],
  { posteriors }: Predictions,
): void {
  if (posteriors.length !== samples.length) {
    throw new Error(`${model} gave ${posteriors.length} posteriors for ${samples.length} samples.`);
  }
  posteriors.forEach((posterior, index) => {
    if (!posterior) return;
    const [mean, sd] = [posteriorMean(posterior), posteriorSd(posterior)];
    if (Number.isFinite(mean) && Number.isFinite(sd) && sd >= 0) return;
    throw new Error(`${model} gave sample '${samples[index]}' a posterior with mean ${mean} and sd ${sd}.`);
  });
}

export async function sendTables(
  sources: readonly Pick<Fit, 'tables'>[],
  onTable: RunSettings['onTable'],
): Promise<void> {
  if (!onTable) return;
  const summaries: Table[] = [];
  for (const source of sources) {
    for (const table of source.tables?.() ?? []) {
      if (table.name === SUMMARY) summaries.push(table);
      else await onTable(table);
    }
  }
  if (summaries.length > 0) await onTable(joinTables(summaries));
}
