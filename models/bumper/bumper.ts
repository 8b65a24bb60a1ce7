// BUMPER (Holden et al. 2017). The defaults reproduce the original program.
import * as z from 'zod';
import { type Changes, InputError, type Model, Normal, transform } from '../../dsl/index.js';
import { enumerate } from '../../inference/index.js';
import { alignTaxa, keepOccurring } from '../abundances.js';
import { calibration, type Predictions, type TrainingSet } from '../calibration.js';
import { evenly } from '../evenly.js';
import { toPercentages, unitsOption } from '../percentages.js';
import { changesOf, responseOption } from '../variant.js';
import { createLikelihoods, type Evidence } from './likelihoods.js';
import { type GridSizes, responses } from './responses.js';
import { measureScales, type Scales } from './scales.js';
import { sampleTables, taxaTable } from './tables.js';

/** Curves with less than this share of the best one's weight are left out of a taxon's likelihood. */
const PRUNE = 0.01;

const gridSize = (count: number, of: string): z.ZodDefault<z.ZodInt> =>
  z.int().min(1).max(1000).default(count).describe(`grid points for ${of}`);

function changedModel(
  training: TrainingSet,
  scales: Scales,
  sizes: GridSizes,
  changes: readonly Changes[],
): Model {
  const anyResponse = changes.some(({ replace }) => replace?.response !== undefined);
  return transform(responses({ training, scales, sizes, anyResponse }), ...changes);
}

export const bumper = calibration({
  name: 'bumper',
  description: 'Bayesian response curves on a grid, with automatic priors (Holden et al. 2017)',
  options: {
    eta: z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe('the weight of presence against abundance; 1 uses presence alone'),
    threshold: z
      .number()
      .min(0)
      .max(100)
      .default(2)
      .describe('the least percentage at which a taxon counts in a sample'),
    prior: z
      .tuple([z.number(), z.number().positive()])
      .optional()
      .describe('the mean and sd of a normal prior on each reconstruction; flat if not given'),
    response: responseOption,
    recomputePriors: z.boolean().default(false).describe('set the priors again in each leave-one-out fold'),
    units: unitsOption('training set'),
    coreUnits: unitsOption('core'),
    optimumPoints: gridSize(10, 'the optimum'),
    tolerancePoints: gridSize(4, 'the tolerance'),
    abundancePoints: gridSize(4, 'the abundance at the optimum'),
    scalingPoints: gridSize(4, 'the tolerance scaling'),
    presencePoints: gridSize(4, 'the probability of presence at the optimum'),
    gridPoints: z.int().min(2).max(10_000).default(100).describe('grid points for the reconstruction'),
  },

  coreOptions: ['eta', 'threshold', 'prior', 'gridPoints'],
  transformable: true,
  prepare: toPercentages,

  async generate([given], options, context) {
    const training = keepOccurring(given);
    const model = changedModel(training, measureScales(training), options, await changesOf(options, context));
    return { model, over: 'site', values: 'x' };
  },

  async fit(given, options, context) {
    const { backend } = context;
    const changes = await changesOf(options, context);
    if (options.eta > 0 && changes.some(({ likelihood }) => likelihood?.y)) {
      throw new InputError(
        "BUMPER blends the likelihood of 'y' with the curve 'presence', which a new likelihood does not change. " +
          "Set eta=0 to use the likelihood alone, or replace 'presence' and 'abundance' instead.",
      );
    }
    // A taxon that never occurs has a flat likelihood, which is the same as leaving it out.
    const training = keepOccurring(given);
    const { taxa } = training;
    const scales = measureScales(training);
    const { lowest, highest, tolerance } = scales;
    const added = changes.flatMap(({ add = {} }) => Object.keys(add));
    const grid = enumerate(changedModel(training, scales, options, changes), { backend, prune: PRUNE });
    const points = evenly(lowest - 6 * tolerance, highest + 6 * tolerance, options.gridPoints);
    const likelihoods = createLikelihoods(grid, points, options, backend);

    function predict(samples: readonly string[], evidence: Evidence): Predictions {
      const posteriors = likelihoods.posteriors(evidence);
      return {
        posteriors,
        likelihoods: () => (options.prior ? likelihoods.posteriors(evidence, 'flat') : posteriors),
        tables: () => sampleTables(likelihoods, { samples, taxa, points, evidence, posteriors }),
      };
    }

    return {
      prior: options.prior && Normal(...options.prior),
      summary: {
        richness: scales.richness,
        indicativeTolerance: tolerance,
        samplingDensity: scales.samplingDensity,
      },
      reconstruct: (core) => predict(core.samples, { rows: alignTaxa(core, taxa), leaveOut: false }),
      leaveOneOut: options.recomputePriors
        ? undefined
        : () => predict(training.samples, { rows: training.rows, leaveOut: true }),
      tables: () => [taxaTable(taxa, grid, scales, added)],
      dispose() {
        likelihoods.dispose();
        grid.dispose();
      },
    };
  },
});
