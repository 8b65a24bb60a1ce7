// The options of the responses and their counts, which any model with these responses shares.
import * as z from 'zod';
import type { Assemblages, Context, Options, TrainingSet } from '../calibration.js';
import { toPercentages, unitsOption } from '../percentages.js';
import { meanOf } from '../statistics.js';
import { responseOption } from '../variant.js';
import type { ResponsePriors } from './responses.js';

const positive = z.number().positive();

export const responseOptions = {
  feedback: z
    .enum(['cut', 'joint'])
    .default('cut')
    .describe('cut learns the responses from the training set alone; joint lets the core change them'),
  response: responseOption,
  peakRange: z
    .tuple([z.number().min(0), positive])
    .refine(([lower, upper]) => lower < upper, 'Give the lower bound first')
    .default([0.1, 60])
    .describe('the bounds of the uniform prior on each peak, alpha'),
  optimumSd: positive
    .optional()
    .describe(
      "the prior sd of each optimum, beta, about its weighted average; the variable's sd if not given",
    ),
  toleranceShape: positive.default(9).describe('the shape of the gamma prior on each tolerance, gamma'),
  toleranceScale: positive.optional().describe("its scale; a sixth of the variable's sd if not given"),
  coreTaxa: z
    .enum(['occurring', 'all'])
    .default('occurring')
    .describe(
      'the taxa of the training set that count in the core; all makes evidence of those it never holds',
    ),
  percentages: z.boolean().default(true).describe('convert to percentages; false takes the values as counts'),
  units: unitsOption('training set'),
  coreUnits: unitsOption('core'),
  targetAcceptance: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.9)
    .describe('of the NUTS sampler; raise it if the run warns of divergences'),
};

export type ResponseOptions = Options<typeof responseOptions>;

/** The paper's choices, for annual mean temperature in °C (sections 2.4 and 3.1). */
export const HOLMSTROM: Partial<ResponseOptions> = {
  feedback: 'joint',
  optimumSd: 1.5 * Math.sqrt(3),
  toleranceScale: 1 / 3,
  units: 'counts',
  coreUnits: 'counts',
};

export function prepareCounts(
  table: Assemblages,
  role: 'training' | 'core',
  options: ResponseOptions,
  context: Context,
): Assemblages {
  return options.percentages ? toPercentages(table, role, options, context) : table;
}

/** The mean and sd of the variable over the training sites. */
export function measureVariable({ environment }: TrainingSet): [mean: number, sd: number] {
  const mean = meanOf(environment);
  const squares = environment.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  return [mean, Math.sqrt(squares / (environment.length - 1))];
}

export function responsePriors(training: TrainingSet, options: ResponseOptions): ResponsePriors {
  const [, sd] = measureVariable(training);
  const { peakRange, optimumSd = sd, toleranceShape, toleranceScale = sd / 6 } = options;
  return { peakRange, optimumSd, toleranceShape, toleranceScale };
}
