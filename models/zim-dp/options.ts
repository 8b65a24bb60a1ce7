import * as z from 'zod';
import type { Assemblages, Context, Options } from '../calibration.js';
import { totalOf } from '../statistics.js';

const positive = z.number().positive();

export const zimOptions = {
  components: z.int().min(1).max(100).default(10).describe('the most components of a response, M'),
  response: z
    .string()
    .optional()
    .describe(
      'for one variable: a formula in x, peak, optimum and tolerance, in place of each normal component',
    ),
  concentration: positive
    .optional()
    .describe("of each taxon's Dirichlet process, alpha; 10 for one variable and 1 for several if not given"),
  standardise: z
    .boolean()
    .default(true)
    .describe(
      'measure each variable in sds from its mean; the next five options are in the units that result',
    ),
  optimumMean: z
    .number()
    .optional()
    .describe("the prior mean of the optima; the variable's own if not given"),
  toleranceShape: positive
    .default(4)
    .describe('for one variable: the shape of the inverse gamma prior on a tolerance'),
  toleranceScale: positive.optional().describe("its scale; 3 times the variable's sd if not given"),
  varianceShape: positive
    .default(4.1)
    .describe('for several: the shape of the inverse gamma prior on a variance'),
  varianceScale: positive.optional().describe("its scale; 5.1 times the variable's variance if not given"),
  amplitudes: z
    .boolean()
    .default(false)
    .describe('give each taxon a factor of its own, for how abundant it is'),
  amplitudeSd: positive.default(2).describe('the prior sd of the logarithm of that factor'),
  prior: z
    .tuple([z.number(), positive])
    .optional()
    .describe('for one variable: the mean and sd of a normal prior on each sample, in its own units'),
  priorSpread: positive.default(1).describe("otherwise, the prior's sd as a multiple of each variable's own"),
  priorCorrelation: z
    .number()
    .gt(-1)
    .lt(1)
    .optional()
    .describe("for several: the prior's correlation between any two; that of the training set if not given"),
  total: z
    .number()
    .min(1)
    .optional()
    .describe('scale every sample to this count, for data whose sums are lost'),
  feedback: z
    .enum(['cut', 'joint'])
    .default('cut')
    .describe('cut learns the responses from the training set alone; joint lets the core change them'),
  plan: z
    .enum(['marginal', 'paper'])
    .default('marginal')
    .describe('marginal integrates pi, z and lambda out; paper samples them, and mixes far more slowly'),
};

export type ZimOptions = Options<typeof zimOptions>;

export const PRESETS: Record<string, Partial<ZimOptions>> = {
  /** Section 5, for July temperature in °C. */
  chironomid: {
    concentration: 10,
    standardise: false,
    optimumMean: 11.19,
    toleranceShape: 11,
    toleranceScale: 30,
    prior: [11.19, Math.sqrt(10)],
  },
  /** Section 7. The prior has variances of 10 and a covariance of 0.8. */
  pollen: { concentration: 1, priorSpread: Math.sqrt(10), priorCorrelation: 0.08, total: 400 },
};

export function prepareCounts(
  table: Assemblages,
  role: 'training' | 'core',
  { total }: ZimOptions,
  context: Context,
): Assemblages {
  const rows = table.rows.map((row) => Array.from(row));
  if (total !== undefined) {
    const sums = rows.map(totalOf);
    return { ...table, rows: rows.map((row, s) => row.map((y) => (y * total) / (sums[s] || 1))) };
  }
  if (rows.some((row) => row.some((y) => !Number.isInteger(2 * y)))) {
    context.warn(
      `${table.source ?? (role === 'core' ? 'The core' : 'The training set')} holds values that are neither whole ` +
        'nor half counts, but they are taken as counts. For percentages or proportions, set total to the usual count of a sample.',
    );
  }
  return table;
}
