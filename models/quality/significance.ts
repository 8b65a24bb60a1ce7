// Telford & Birks (2011): does a reconstruction explain more of the fossil data than those of random variables do?
import type { z } from 'zod';
import { createRandom, InputError } from '../../dsl/index.js';
import { eachPiece } from '../../inference/index.js';
import type { Assemblages, Calibration, Context, TrainingSet } from '../calibration.js';
import { checkAssemblages } from '../checks.js';
import { posteriorMean } from '../posterior.js';
import { checkPredictions, type Run, type RunSettings, startRun, withFit } from '../run.js';
import { rangeOf } from '../statistics.js';
import { unknownShares } from '../unknown-taxa.js';
import { counted, rounded } from '../wording.js';
import { asPercentages, unitChoicesOf } from './percentages.js';
import { type CoreVariance, coreVariance } from './variance.js';

export interface SignificanceSettings<Shape extends z.ZodRawShape = z.ZodRawShape> extends Omit<
  RunSettings<Shape>,
  'onTable'
> {
  /** How many random variables. Default: 999. */
  readonly replicates?: number;
  /** Called after each of them. */
  progress?(done: number, total: number): void;
}

/** For a core that cannot be tested, the figures are NaN and `random` is empty. */
export interface Significance {
  /** How many samples have a reconstruction. The shares are of the variance among these. */
  readonly samples: number;
  /** The share that the reconstruction explains. */
  readonly explained: number;
  /** That of the first principal component, which no reconstruction can pass. */
  readonly maximum: number;
  /** The share for each random variable. */
  readonly random: readonly number[];
  /** The fraction of all the shares, `explained` among them, that are at least `explained`. */
  readonly p: number;
}

const LEVEL = 0.05;
/** Any values explain all the variance of two samples. */
const FEWEST_SAMPLES = 3;
/** Shares that differ by less are equal but for rounding. */
const TIE = 1e-12;

const silent = (context: Context): Context => ({
  ...context,
  sampler: { ...context.sampler, progress: undefined },
  warn() {},
  note() {},
});

/** For each core, each sample's mean; NaN where there is none. */
function reconstructMeans<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  { training, options, context }: Run<Shape>,
  cores: readonly Assemblages[],
): Promise<number[][]> {
  return withFit(calibration.fit(training, options, silent(context)), async (fit) => {
    const means: number[][] = [];
    for (const core of cores) {
      const predictions = await fit.reconstruct(core);
      checkPredictions(calibration.name, core.samples, predictions);
      means.push(predictions.posteriors.map((posterior) => (posterior ? posteriorMean(posterior) : NaN)));
    }
    return means;
  });
}

/** The run with a variable that is uniform over the real one's range, so that priors in its units still suit. */
function withRandomVariable<Shape extends z.ZodRawShape>(run: Run<Shape>, replicate: number): Run<Shape> {
  const { training, context } = run;
  const random = createRandom(context.seed, 'random variable', replicate);
  const [low, high] = rangeOf(training.environment);
  const environment = training.environment.map(() => low + (high - low) * random.uniform());
  return {
    ...run,
    training: { ...training, environment },
    context: { ...context, seed: random.integer(2 ** 32) },
  };
}

interface Test {
  readonly used: readonly number[];
  readonly variance?: CoreVariance;
}

/** A sample that only the real variable could reconstruct takes the mean of the others, and so explains nothing. */
function shareOf({ used, variance }: Test, means: readonly number[]): number {
  const known = used.map((sample) => means[sample]).filter(Number.isFinite);
  const centre = known.reduce((sum, mean) => sum + mean / known.length, 0);
  return (
    variance?.explainedBy(used.map((sample) => (Number.isNaN(means[sample]) ? centre : means[sample]))) ?? NaN
  );
}

function warningOf(
  { samples, explained, random, p }: Significance,
  variable: string,
  core: string,
): string | undefined {
  if (random.length === 0) {
    return `${core}: no test of significance, which needs ${FEWEST_SAMPLES} or more reconstructed samples that are not all alike. It has ${samples}.`;
  }
  if (1 / (random.length + 1) > LEVEL) {
    return `With ${counted(random.length, 'random variable')}, p cannot be as low as ${LEVEL}. Use 99 or more.`;
  }
  if (p <= LEVEL) return undefined;
  return (
    `${core}: the reconstruction of ${variable} explains ${rounded(100 * explained)}% of its variance, which is not significantly more than ` +
    `random variables do (p = ${rounded(p)}). Something else may drive its changes, or ${variable} changed little: interpret them with care.`
  );
}

export function checkTestable({ name, usesAges }: Pick<Calibration, 'name' | 'usesAges'>): void {
  if (!usesAges) return;
  throw new InputError(
    `The test of significance takes each sample alone, and ${name} has a model of time. Run the test with another calibration, such as bummer.`,
  );
}

async function testCores<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  given: readonly Assemblages[],
  settings: SignificanceSettings<Shape>,
): Promise<Significance[]> {
  const { replicates = 999, progress, warn = console.warn } = settings;
  checkTestable(calibration);
  if (!(Number.isInteger(replicates) && replicates >= 1)) {
    throw new InputError(`replicates is ${replicates}. Give a whole number of 1 or more.`);
  }
  const cores = given.map((core) => ({ ...core, source: core.source ?? 'The core' }));
  cores.forEach(checkAssemblages);
  // What the calibration has to say of its input, `reconstruct` says.
  const run = await startRun(calibration, training, { ...settings, warn() {}, note() {} });
  const unknown = cores.map((core) => unknownShares(training, core, run.context));
  const prepared = cores.map((core) => calibration.prepare?.(core, 'core', run.options, run.context) ?? core);
  const real = await reconstructMeans(calibration, run, prepared);

  const tests = cores.map((core, c): Test => {
    const used = [...core.samples.keys()].filter((s) => unknown[c][s] < 1 && !Number.isNaN(real[c][s]));
    const { rows } = asPercentages(core, 'core', unitChoicesOf(run.options));
    return {
      used,
      variance: used.length < FEWEST_SAMPLES ? undefined : coreVariance(used.map((s) => rows[s])),
    };
  });
  try {
    const pieces = tests.some(({ variance }) => variance) ? replicates : 0;
    const { sampler } = run.context;
    const batch = { kind: 'replicates', pieces, progress, journal: sampler.journal } as const;
    const shares = await eachPiece(batch, async (index, journal) => {
      const own = { ...run, context: { ...run.context, sampler: { ...sampler, journal } } };
      try {
        const means = await reconstructMeans(calibration, withRandomVariable(own, index), prepared);
        return tests.map((test, c) => shareOf(test, means[c]));
      } catch (error) {
        if (error instanceof Error) error.message = `With random variable ${index + 1}: ${error.message}`;
        throw error;
      }
    });
    const results = tests.map((test, c): Significance => {
      const samples = test.used.length;
      if (!test.variance) return { samples, explained: NaN, maximum: NaN, random: [], p: NaN };
      const [explained, random] = [shareOf(test, real[c]), shares.map((each) => each[c])];
      const p = (1 + random.filter((share) => share >= explained - TIE).length) / (1 + replicates);
      return { samples, explained, maximum: test.variance.maximum, random, p };
    });
    for (const warning of new Set(
      results.map((result, c) => warningOf(result, training.variable, cores[c].source)),
    )) {
      if (warning) warn(warning);
    }
    return results;
  } finally {
    for (const { variance } of tests) variance?.dispose();
  }
}

/** Tests a core's reconstruction against those of random variables. Several cores share each fit. */
export function testSignificance<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  core: Assemblages,
  settings?: SignificanceSettings<Shape>,
): Promise<Significance>;
export function testSignificance<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  cores: readonly Assemblages[],
  settings?: SignificanceSettings<Shape>,
): Promise<Significance[]>;
export async function testSignificance<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  cores: Assemblages | readonly Assemblages[],
  settings: SignificanceSettings<Shape> = {},
): Promise<Significance | Significance[]> {
  const results = await testCores(calibration, training, 'taxa' in cores ? [cores] : cores, settings);
  return 'taxa' in cores ? results[0] : results;
}
