// Weighted averaging, in the three parts of ter Braak & Juggins (1993).
import * as z from 'zod';
import { expr, select } from '../../dsl/index.js';
import { calibration, type Options } from '../calibration.js';
import { type Estimator, runEstimator } from './estimator.js';
import { checkTolerances, NICHE_COLUMNS, type NicheName, nicheOptions, niches } from './niches.js';
import { asFit, coefficientTable, SCORE_COLUMNS, scoresOf } from './results.js';
import { usableSites } from './sites.js';

const waOptions = {
  deshrinking: z
    .enum(['inverse', 'classical'])
    .default('inverse')
    .describe('Regress the variable on the weighted averages (inverse), or the reverse (classical).'),
  ...nicheOptions,
};

const weightedAveraging =
  (options: Options<typeof waOptions>): Estimator<NicheName | 'intercept' | 'slope'> =>
  (data, fold) => {
    // Part 1: the optima. They are held about their weighted mean, where the unseen taxa are placed.
    const { parameters, taxonTotal, proportions, average } = niches(data, fold, options);
    const centre = parameters.optimum.mul(taxonTotal).sum().div(taxonTotal.sum());
    const optima = select(taxonTotal.gt(0), parameters.optimum.sub(centre), 0);

    // Part 2: each site's weighted average of the optima.
    const moments = fold.moments({ ...proportions, siteWeight: expr(1).broadcast([data.site]) });
    const averages = moments.ofScores(optima);
    const { environmentMean, environmentSquares } = moments;

    // Part 3: an unweighted regression undoes the shrinkage. Both forms pass through the two means.
    const floor = environmentSquares.mul(data.negligible);
    const rank = averages.squares.gt(floor).and(averages.withEnvironment.abs().gt(floor)).and(floor.gt(0));
    const inverse = options.deshrinking === 'inverse';
    const slope = averages.withEnvironment.div(inverse ? averages.squares : environmentSquares);
    const averageMean = averages.mean.add(centre);
    const intercept = inverse
      ? environmentMean.sub(slope.mul(averageMean))
      : averageMean.sub(slope.mul(environmentMean));
    const stretch = select(rank, inverse ? slope : slope.reciprocal(), 0);
    return {
      parameters: { ...parameters, intercept, slope },
      rank,
      predict: (sample) => average(sample, optima).sub(averages.mean).mul(stretch).add(environmentMean),
    };
  };

export const wa = calibration({
  name: 'wa',
  description: 'Weighted averaging, with inverse or classical deshrinking (ter Braak & Juggins 1993)',
  options: waOptions,
  fit(training, options, context) {
    const sites = usableSites(training);
    const fitted = runEstimator(weightedAveraging(options), sites, 1, context);
    checkTolerances(fitted, sites, options, context);
    const { parameters } = fitted;
    return {
      ...asFit(fitted, 1),
      tables: () => [
        {
          name: 'deshrinking',
          columns: ['deshrinking', 'intercept', 'slope', ...SCORE_COLUMNS],
          rows: [[options.deshrinking, parameters.intercept[0], parameters.slope[0], ...scoresOf(fitted, 1)]],
        },
        coefficientTable(
          training.taxa,
          sites.seen,
          NICHE_COLUMNS.map((name) => [name, parameters[name]]),
        ),
      ],
    };
  },
});
