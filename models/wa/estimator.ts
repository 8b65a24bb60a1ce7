// Runs an estimator, written once in the language, on the whole training set and on every leave-one-out fold.
import { axis, compile, type Expr, input, InputError, type Program } from '../../dsl/index.js';
import type { Assemblages, Context, TrainingSet } from '../calibration.js';
import { dominates, downdated, type Fold, refitted } from './fold.js';
import type { Data } from './moments.js';
import { type Sites, withSpareTaxon } from './sites.js';

/** What an estimator makes of one fold. */
export interface Estimate<Name extends string> {
  readonly parameters: Readonly<Record<Name, Expr>>;
  /** How many components the data supported. Any further ones repeat the last of these. */
  readonly rank: Expr;
  /** The estimate of x for a sample on [taxon], by number of components. */
  predict(sample: Expr): Expr;
  /** The terms on [site, taxon] of a sum, other than the taxon totals, that the estimator divides by. */
  readonly divisorTerms?: Expr;
}

export type Estimator<Name extends string> = (data: Data, fold: Fold) => Estimate<Name>;

/** For each number of components from 1, the estimate for each sample: NaN where it has no usable taxon. */
export type Estimates = readonly Float64Array[];

export interface Fitted<Name extends string> {
  readonly training: TrainingSet;
  /** Flat, with the taxon varying fastest. */
  readonly parameters: Readonly<Record<Name, Float64Array>>;
  readonly rank: number;
  readonly apparent: Estimates;
  readonly leaveOneOut: Estimates;
  predict(samples: Assemblages): Estimates;
  dispose(): void;
}

/** The stages of both programs are the training set, the fold and the sample. */
const FOLD = 1;
const SAMPLE = 2;

function declareData({ rows, training }: Sites, components: number, { backend }: Context): Data {
  const site = axis('site', rows.length);
  const component = axis('component', components);
  const earlier = axis('earlier component', components);
  const taxon = axis('taxon', training.taxa.length + 1);
  return {
    site,
    component,
    earlier,
    taxon,
    abundance: input('abundance', [site, taxon]),
    environment: input('environment', [site]),
    negligible: backend.name === 'tfjs' ? 1e-6 : 1e-12,
  };
}

/** Fits the estimator to all the sites, and to all but one in turn. The caller disposes of the result. */
export function runEstimator<Name extends string>(
  estimator: Estimator<Name>,
  sites: Sites,
  components: number,
  context: Context,
): Fitted<Name> {
  const { training, rows } = sites;
  const data = declareData(sites, components, context);
  const { site, taxon, component, abundance, environment } = data;
  const left = input('left');
  const sample = input('sample', [taxon]);

  const load = <Output extends string>(
    fold: Fold,
    estimate: Estimate<Name>,
    outputs: Record<Output, Expr>,
  ): Program<Output | 'estimate' | 'usable'> => {
    const usable = sample.mul(fold.sum(abundance).gt(0)).sum(taxon).gt(0);
    const program = compile<Output | 'estimate' | 'usable'>(
      { ...outputs, estimate: estimate.predict(sample).broadcast([component]), usable },
      { backend: context.backend, stages: [[abundance, environment], [left], [sample]] },
    );
    const table = program.input('abundance');
    rows.forEach((row, i) => table.set(row, i * taxon.size));
    program.input('environment').set(training.environment);
    return program;
  };
  const blank = (samples: number): Float64Array[] =>
    Array.from({ length: components }, () => new Float64Array(samples).fill(NaN));

  const leaveOneOut = blank(rows.length);
  const leaveOut = (program: Program<'estimate' | 'usable'>, folds: readonly number[]): void => {
    const [leftOut, predict] = [program.input('left'), predictor(program, leaveOneOut)];
    for (const i of folds) {
      leftOut[0] = i;
      predict(rows[i], i, FOLD);
    }
  };

  const quickFold = downdated(data, left);
  const quickEstimate = estimator(data, quickFold);
  const squares = environment.sub(environment.mean(site)).square();
  const fragile = [squares, quickEstimate.divisorTerms ?? abundance]
    .map((terms) => dominates(data, terms))
    .reduce((a, b) => a.or(b), dominates(data, abundance));
  const quick = load(quickFold, quickEstimate, { fragile });
  const folds: [quick: number[], refitted: number[]] = [[], []];
  try {
    quick.run();
    quick.output('fragile').forEach((flag, i) => folds[flag].push(i));
    leaveOut(quick, folds[0]);
  } finally {
    quick.dispose();
  }

  const fullFold = refitted(data, left);
  const fullEstimate = estimator(data, fullFold);
  const full = load<Name | 'rank'>(fullFold, fullEstimate, {
    ...fullEstimate.parameters,
    rank: fullEstimate.rank,
  });
  leaveOut(full, folds[1]);
  full.input('left')[0] = -1;
  full.run(FOLD);

  const [rank] = full.output('rank');
  if (rank === 0) {
    full.dispose();
    throw new InputError(
      `The assemblages of the training set do not change with ${training.variable}, so there is nothing to calibrate. Check the table of taxa, or choose another variable.`,
    );
  }
  const predictRows = (samples: readonly Float64Array[]): Estimates => {
    const estimates = blank(samples.length);
    const predict = predictor(full, estimates);
    samples.forEach((row, i) => predict(row, i, SAMPLE));
    return estimates;
  };
  const names = Object.keys(fullEstimate.parameters) as Name[];
  const parameters = Object.fromEntries(names.map((name) => [name, full.output(name).slice()]));
  return {
    training,
    parameters: parameters as Record<Name, Float64Array>,
    rank,
    apparent: predictRows(rows),
    leaveOneOut,
    predict: (samples) => predictRows(withSpareTaxon(samples, training.taxa)),
    dispose: () => full.dispose(),
  };
}

/** A function that runs the program on one sample, from a stage, and files the result under `place`. */
function predictor(
  program: Program<'estimate' | 'usable'>,
  into: Estimates,
): (row: Float64Array, place: number, stage: number) => void {
  const sample = program.input('sample');
  const [estimate, usable] = [program.output('estimate'), program.output('usable')];
  return (row, place, stage) => {
    sample.set(row);
    program.run(stage);
    if (usable[0]) for (let c = 0; c < into.length; c++) into[c][place] = estimate[c];
  };
}
