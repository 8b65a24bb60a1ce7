// The options of the spatio-temporal model, and the paper's values for them.
import * as z from 'zod';
import { HOLMSTROM, responseOptions } from '../bummer/options.js';
import type { Options } from '../calibration.js';

const positive = z.number().positive();
const pair = z.tuple([positive, positive]).optional();

export const spatiotemporalOptions = {
  coupling: z
    .enum(['auto', 'independent', 'shared', 'spatial'])
    .default('auto')
    .describe(
      'independent runs each core alone; shared gives them one chronology, kappa and set of responses; spatial ' +
        'also correlates them by distance; auto takes the fullest that the cores and their coordinates allow',
    ),
  ...responseOptions,
  steps: z
    .enum(['smooth', 'brownian'])
    .default('smooth')
    .describe(
      "smooth makes a step's sd proportional to its length in time, as in the paper; brownian its variance",
    ),
  kappaPrior: z
    .enum(['scaled', 'holmstrom'])
    .default('scaled')
    .describe(
      "the gamma prior on the smoothness kappa: scaled to the variable and the ages, or the paper's Table 1",
    ),
  kappaShape: positive.optional().describe("replaces that prior's shape"),
  kappaScale: positive.optional().describe('replaces its scale, for time in years'),
  simulation: z
    .object({ ages: z.array(z.number()).readonly(), values: z.array(z.number()).readonly() })
    .optional()
    .describe("a simulated series of the variable at even steps, whose roughness sets kappa's prior mean"),
  smoothing: z.number().min(0).default(30).describe('the years of the moving average taken of that series'),
  modern: z.number().optional().describe("the variable's value today at the site of a single core"),
  place: z
    .tuple([z.number().min(-90).max(90), z.number().min(-180).max(360)])
    .optional()
    .describe('the latitude and longitude of a single core'),
  startSd: positive
    .optional()
    .describe(
      "unless the coupling is spatial, the prior sd at the youngest date; a third of the variable's sd if not " +
        'given, or all of it if a core has no modern value',
    ),
  covariance: z
    .enum(['learnt', 'plugin'])
    .default('learnt')
    .describe(
      'of the spatial coupling: learnt with all else, or estimated beforehand from the training sites',
    ),
  mostPlaces: z
    .int()
    .min(10)
    .default(300)
    .describe('how many training places inform the spatial covariance; those nearest the cores are kept'),
  trendMean: z
    .tuple([z.number(), z.number(), z.number()])
    .optional()
    .describe('the prior means of omega, the coefficients of 1, latitude and longitude; scaled if not given'),
  trendSd: z
    .tuple([positive, positive, positive])
    .optional()
    .describe('their prior sds; scaled if not given'),
  sillPrior: pair.describe('the shape and scale of the inverse gamma prior on nu[1]; scaled if not given'),
  rangePrior: pair.describe(
    'the mean and shape of the inverse Gaussian prior on nu[2], in km; scaled if not given',
  ),
  nuggetPrior: pair.describe('the shape and scale of the gamma prior on nu[3]; scaled if not given'),
  plan: z
    .enum(['default', 'paper'])
    .default('default')
    .describe("how to sample: paper is the paper's Metropolis-within-Gibbs"),
};

export type SpatiotemporalOptions = Options<typeof spatiotemporalOptions>;
export type Coupling = Exclude<SpatiotemporalOptions['coupling'], 'auto'>;

/** For annual mean temperature in °C in northern Europe (sections 2.4 to 2.6). */
export const HOLMSTROM_PRESET: Partial<SpatiotemporalOptions> = {
  ...HOLMSTROM,
  kappaPrior: 'holmstrom',
  startSd: 1,
  trendMean: [47, -1, 0],
  trendSd: [3, 0.5, 0.5],
  sillPrior: [0.5, 0.2],
  rangePrior: [200, 500],
  nuggetPrior: [0.01, 10],
};
