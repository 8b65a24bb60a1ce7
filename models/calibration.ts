// The one interface of every transfer function. Validation, commands and reports see nothing else of a model.
import type { z } from 'zod';
import type { Backend, Changes, Distribution, Model } from '../dsl/index.js';
import type { sample, SampleOptions } from '../inference/index.js';
import type { Posterior } from './posterior.js';

/** Abundances: one row per sample, one column per taxon. */
export interface Assemblages {
  readonly samples: readonly string[];
  readonly taxa: readonly string[];
  readonly rows: readonly ArrayLike<number>[];
  /** Where the table came from, for messages. */
  readonly source?: string;
}

/** In degrees. */
export interface Place {
  readonly lat: number;
  readonly lon: number;
}

/** A core whose samples have ages. */
export interface DatedCore extends Assemblages {
  readonly name: string;
  /** In years before 1950, in the order of the samples. Samples may share an age. */
  readonly ages: readonly number[];
  readonly place?: Place;
  /** The variable's value at the core's site today. */
  readonly modern?: number;
}

/** Modern assemblages, with the value of one variable at each site. */
export interface TrainingSet extends Assemblages {
  readonly variable: string;
  readonly environment: readonly number[];
  /** Where each site is, if that is known. */
  readonly places?: readonly (Place | undefined)[];
}

/** For a calibration that runs chains. What is left out takes the default of `sample`. */
export type SamplerSettings = Readonly<
  Pick<SampleOptions, 'chains' | 'warmup' | 'draws' | 'workers' | 'journal' | 'progress'>
>;

/** What a run gives a calibration. */
export interface Context {
  readonly backend: Backend;
  /** Each fold of a validation has its own. */
  readonly seed: number;
  readonly sampler: SamplerSettings;
  /** Something that may make the result wrong: what was seen, the likely cause and the cure. */
  warn(message: string): void;
  /** Something that was decided for the user. */
  note(message: string): void;
  /** What `variant` asks of a calibration that is `transformable`, in order. */
  readonly changes?: readonly Changes[];
  /** The user's calibrations that an ensemble's `members` name, each under the path of its file. */
  readonly members?: ReadonlyMap<string, Calibration>;
  /**
   * Given only to a fit that is being stored or rebuilt. The result of slow work, as plain data, goes into the file
   * under that name, and comes back from it without the work. What `runChains` draws is stored anyway.
   */
  remember?<Value>(name: string, work: () => Awaitable<Value>): Promise<Value>;
  /**
   * Stands in for `sample` in `runChains`, for commands that look at a calibration's model and plan.
   * @internal
   */
  readonly engine?: typeof sample;
}

/**
 * A result that becomes the file NAME.csv. An undefined or NaN cell is left empty. The tables named `summary`
 * of a fit and of its predictions are joined; in them, a sample's value is the parameter `x[sample]`.
 */
export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: Iterable<readonly (string | number | undefined)[]>;
  /** Of a summary: the draws behind some of its rows, which are counted from 0. */
  readonly traces?: readonly { readonly row: number; readonly chains: readonly Float64Array[] }[];
}

export interface Predictions {
  /** One for each sample, in order; undefined where the sample holds nothing that the model can use. */
  readonly posteriors: readonly (Posterior | undefined)[];
  /**
   * The same under a flat prior, that is, each sample's likelihood scaled to a total of 1. A time model asks for
   * these, and otherwise divides the posteriors by the fit's `prior`, which is less exact in the tails.
   */
  likelihoods?(): Awaitable<readonly (Posterior | undefined)[]>;
  /** Further results about these samples, made only when they are written. */
  tables?(): Table[];
}

/** Joint draws of the variable through time at one core's site. */
export interface CorePaths {
  /** In years before 1950, youngest first. They include the age of each sample that has a posterior. */
  readonly ages: readonly number[];
  /** A whole path on those ages for each draw, one draw after another. */
  readonly values: Float64Array;
}

/** The results for cores that were reconstructed together. */
export interface CorePredictions {
  /** One for each core, in order. */
  readonly cores: readonly (Pick<Predictions, 'posteriors'> & { readonly paths?: CorePaths })[];
  /** As a fit's `summary`, for what depends on the cores. */
  readonly summary?: Readonly<Record<string, number | string>>;
  tables?(): Table[];
}

export type Awaitable<T> = T | Promise<T>;

/** A calibration fitted to a training set. */
export interface Fit {
  /**
   * Taxa match by name. `samples` may hold taxa that the training set lacks, and lack some that it holds.
   * They are a core, unless `role` says that they are training sites which were left out.
   */
  reconstruct(samples: Assemblages, role?: 'training' | 'core'): Awaitable<Predictions>;
  /** For a calibration that `usesAges`. No two samples have the same id, even in different cores. */
  reconstructCores?(cores: readonly DatedCore[]): Awaitable<CorePredictions>;
  /** Each training site predicted without itself, where the model has a faster way than a refit for each. */
  leaveOneOut?(): Awaitable<Predictions>;
  /** Runs any chains of the training set that the fit has put off until a core is known, so that they can be stored. */
  complete?(): Awaitable<unknown>;
  /** The prior that each sample's posterior includes, such as `Normal(10, 3)`. None if it is flat, or for an estimator. */
  readonly prior?: Distribution;
  /** Figures that describe the fit, and settings that it chose: shown to the user and kept in run.json. */
  readonly summary?: Readonly<Record<string, number | string>>;
  /** The fitted parameters. */
  tables?(): Table[];
  /** Frees what the back end holds. */
  dispose?(): void;
}

/** A calibration fitted to several variables at once. */
export interface JointFit extends Pick<Fit, 'complete' | 'summary' | 'tables' | 'dispose'> {
  /** One for each variable. A sample's posteriors are of the kind `draws`, and their k-th draws belong together. */
  reconstruct(samples: Assemblages, role?: 'training' | 'core'): Awaitable<Predictions[]>;
}

/** A calibration's model of its training set, from which inverse cross-validation is derived. */
export interface TrainingModel extends Pick<
  SampleOptions,
  'plan' | 'init' | 'anneal' | 'warmup' | 'draws' | 'thin' | 'record'
> {
  readonly model: Model;
  /** The name of the axis of the sites. */
  readonly over: string;
  /** The name of the data that hold the sites' values: on that axis, and for several variables on one more. */
  readonly values: string;
  /** Of a value that is left out, in the units of those data. */
  readonly prior: Distribution;
  /** For each variable, if the data are standardised: its value is centre + scale × theirs. */
  readonly scaling?: readonly { readonly centre: number; readonly scale: number }[];
}

/** What new assemblages are simulated from. The model observes them on `over` and on an axis labelled with taxa. */
export interface GenerativeModel extends Omit<TrainingModel, 'prior'> {
  /** If `model` cannot be run forwards: an equivalent one that can, with the same unknowns off the sites' axis. */
  readonly forward?: Model;
}

export type Options<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export interface Calibration<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: string;
  /** One line for `varve models`. */
  readonly description: string;
  /** A zod schema for each option, with its default and a `describe` text. */
  readonly options: Shape;
  /** Named sets of options. */
  readonly presets?: Readonly<Record<string, Partial<Options<Shape>>>>;
  /** The options that do not bear on the fit, and so can still be set once it is stored. `coreUnits` always can. */
  readonly coreOptions?: readonly string[];
  /** Whether it samples, and so heeds `context.sampler` and gives a `summary` table. Default: false. */
  readonly runsChains?: boolean;
  /** Whether it has a model of time of its own, and so takes dated cores by its fit's `reconstructCores`. Default: false. */
  readonly usesAges?: boolean;
  /** Whether it applies `context.changes` to every model that it declares, as `variant` needs. Default: false. */
  readonly transformable?: boolean;
  /** Converts a whole table to the model's units, once, before any fold is cut or any taxon is dropped. */
  prepare?(
    table: Assemblages,
    role: 'training' | 'core',
    options: Options<Shape>,
    context: Context,
  ): Assemblages;
  fit(training: TrainingSet, options: Options<Shape>, context: Context): Awaitable<Fit>;
  /** For a model of several variables together. The sets differ only in their variable. Without it, each is fitted alone. */
  fitJointly?(
    training: readonly TrainingSet[],
    options: Options<Shape>,
    context: Context,
  ): Awaitable<JointFit>;
  /** For the scheme `irmcmc`. There is one set, unless the calibration has `fitJointly`. */
  declare?(
    training: readonly TrainingSet[],
    options: Options<Shape>,
    context: Context,
  ): Awaitable<TrainingModel>;
  /** For simulation, where `declare` is missing or will not do. */
  generate?(
    training: readonly TrainingSet[],
    options: Options<Shape>,
    context: Context,
  ): Awaitable<GenerativeModel>;
}

/** Declares a calibration, and infers the type of its options. */
export const calibration = <Shape extends z.ZodRawShape>(
  definition: Calibration<Shape>,
): Calibration<Shape> => definition;
