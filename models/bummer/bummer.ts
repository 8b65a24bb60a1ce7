// Bummer (Vasko, Toivonen & Korhola 2000), in the form of Holmström et al. (2015) for one core.
import * as z from 'zod';
import { type Changes, InputError, type Model, model, Normal, transform } from '../../dsl/index.js';
import { completePlan, nuts, type Plan, type Samples, summaryTable } from '../../inference/index.js';
import { alignTaxa, keepOccurring } from '../abundances.js';
import {
  type Assemblages,
  calibration,
  type Context,
  type Predictions,
  type TrainingModel,
  type TrainingSet,
} from '../calibration.js';
import { runChains } from '../chains.js';
import { holdsTaxa } from '../checks.js';
import { rangeOf } from '../statistics.js';
import { changesOf } from '../variant.js';
import { cutPosteriors } from './cut.js';
import {
  HOLMSTROM,
  measureVariable,
  prepareCounts,
  type ResponseOptions,
  responseOptions,
  responsePriors,
} from './options.js';
import { declareResponses, observeCore, type ResponsePriors } from './responses.js';
import { cutPredictions, jointPredictions, onGrid } from './results.js';

interface Data {
  readonly training: TrainingSet;
  readonly priors: ResponsePriors;
  readonly prior: readonly [mean: number, sd: number];
  /** Without it, the model is of the training set alone. */
  readonly core?: Assemblages;
}

export const bummerModel = model((m, { training, priors, prior, core }: Data) => {
  const responses = declareResponses(m, training, priors);
  if (!core) return;
  const x = m.sample('x', Normal(...prior), [m.axis('sample', core.samples)]);
  observeCore(m, 'y', core, x, responses);
});

function planOf(declared: Model, { targetAcceptance }: ResponseOptions): Plan {
  const unknowns = declared.variables.flatMap((each) =>
    each.kind === 'sampled' && each.distribution.support.kind === 'real' ? [each.name] : [],
  );
  const reason = 'peaks, optima and tolerances lie on curved ridges, so they move together';
  return completePlan(declared, unknowns.length > 0 ? [nuts(...unknowns, { targetAcceptance, reason })] : []);
}

/** The model of the training set alone, with a variant's changes. Those that no core could follow are refused at once. */
export function responsesModel(data: Omit<Data, 'core'>, changes: readonly Changes[]): Model {
  const alone = transform(bummerModel(data), ...changes);
  if (changes.length > 0) {
    const { samples, taxa, rows } = data.training;
    transform(bummerModel({ ...data, core: { samples, taxa, rows } }), ...changes);
  }
  return alone;
}

/** Samples the responses, together with any other unknowns of the model. */
export const sampleResponses = (
  declared: Model,
  options: ResponseOptions,
  context: Context,
): Promise<Samples> => runChains(declared, context, planOf(declared, options));

/** The model of the training set alone. */
export function trainingModel(
  given: TrainingSet,
  options: ResponseOptions & { prior?: Data['prior'] },
  changes: readonly Changes[] = [],
): TrainingModel {
  const training = keepOccurring(given);
  const { prior = measureVariable(training) } = options;
  const declared = responsesModel({ training, priors: responsePriors(training, options), prior }, changes);
  return {
    model: declared,
    over: 'site',
    values: 'x_modern',
    prior: Normal(...prior),
    plan: planOf(declared, options),
  };
}

export const bummer = calibration({
  name: 'bummer',
  description: 'Gaussian responses with Dirichlet-multinomial counts, by MCMC (Holmström et al. 2015)',
  options: {
    ...responseOptions,
    prior: z
      .tuple([z.number(), z.number().positive()])
      .optional()
      .describe("the mean and sd of a normal prior on each sample; the variable's own if not given"),
    gridPoints: z
      .int()
      .min(20)
      .max(10_000)
      .default(200)
      .describe('grid points for the reconstruction of a cut'),
    cutDraws: z
      .int()
      .min(1)
      .default(1000)
      .describe('the most draws of the responses that a cut averages over'),
  },
  presets: { holmstrom: HOLMSTROM },
  coreOptions: ['coreTaxa', 'prior', 'gridPoints', 'cutDraws'],
  runsChains: true,
  transformable: true,
  prepare: prepareCounts,
  generate: async ([given], options, context) =>
    trainingModel(given, options, await changesOf(options, context)),

  async declare([given], options, context) {
    if (options.feedback === 'cut') {
      throw new InputError(
        "The scheme irmcmc lets a left-out site's counts inform the responses, which feedback=cut forbids. Set feedback=joint, or use the scheme loo.",
      );
    }
    return trainingModel(given, options, await changesOf(options, context));
  },

  async fit(given, options, context) {
    const training = keepOccurring(given);
    const { taxa } = training;
    const priors = responsePriors(training, options);
    const { prior = measureVariable(training), gridPoints, cutDraws } = options;

    const changes = await changesOf(options, context);
    const alone = responsesModel({ training, priors, prior }, changes);
    const run = (declared: Model): Promise<Samples> => sampleResponses(declared, options, context);
    const fitted = options.feedback === 'cut' ? await run(alone) : undefined;

    async function predict(core: Assemblages): Promise<Required<Predictions>> {
      const withCore = transform(bummerModel({ training, priors, prior, core }), ...changes);
      const samples = fitted ?? (await run(withCore));
      const settings = {
        prior,
        range: rangeOf(training.environment),
        gridPoints,
        refine: changes.length > 0,
        cutDraws,
        backend: context.backend,
      };
      const { posteriors, tables = () => [] } = fitted
        ? cutPredictions(fitted, core.samples, cutPosteriors(fitted, withCore, settings), context)
        : jointPredictions(samples);
      const flat = { ...settings, prior: measureVariable(training), flat: true };
      return { posteriors, tables, likelihoods: () => onGrid(cutPosteriors(samples, withCore, flat)) };
    }

    return {
      prior: Normal(...prior),
      summary: {
        priorMean: prior[0],
        priorSd: prior[1],
        optimumSd: priors.optimumSd,
        toleranceScale: priors.toleranceScale,
      },
      async reconstruct(table, role) {
        const rows = alignTaxa(table, taxa);
        const usable = rows.map(holdsTaxa);
        const core = {
          samples: table.samples.filter((_, s) => usable[s]),
          taxa,
          rows: rows.filter(holdsTaxa),
        };
        if (core.samples.length === 0) return { posteriors: rows.map(() => undefined) };
        // A training site was searched for every taxon, so its absences count, as they do in the fit.
        const overAll = role === 'training' || options.coreTaxa === 'all';
        const { posteriors, likelihoods, tables } = await predict(overAll ? core : keepOccurring(core));
        function inPlace(found: Predictions['posteriors']): Predictions['posteriors'] {
          let next = 0;
          return usable.map((used) => (used ? found[next++] : undefined));
        }
        return {
          posteriors: inPlace(posteriors),
          likelihoods: async () => inPlace(await likelihoods()),
          tables,
        };
      },
      tables: () => (fitted ? [summaryTable(fitted)] : []),
    };
  },
});
