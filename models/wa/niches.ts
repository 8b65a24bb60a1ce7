// What WA and WA-PLS share: the taxa's optima and tolerances, their weights, and the weighted average.
import { z } from 'zod';
import { type Expr, select } from '../../dsl/index.js';
import type { Context, Options } from '../calibration.js';
import type { Fitted } from './estimator.js';
import type { Fold } from './fold.js';
import type { Data, Design } from './moments.js';
import type { Sites } from './sites.js';

export const nicheOptions = {
  toleranceWeighting: z.boolean().default(false).describe('Weight each taxon by 1 / tolerance².'),
  unseenTaxa: z
    .enum(['drop', 'mean'])
    .default('drop')
    .describe('Taxa that the training set or fold lacks: drop them, or place them at its weighted mean.'),
};

export const NICHE_COLUMNS = ['optimum', 'tolerance', 'n2'] as const;
export type NicheName = (typeof NICHE_COLUMNS)[number];

/** A tolerance below this, in the variable's units, is replaced by the mean tolerance, as in rioja. */
const LEAST_TOLERANCE = 0.01;

export interface Niches {
  readonly parameters: Readonly<Record<NicheName, Expr>>;
  /** y₊ₖ, after any weighting by tolerance. */
  readonly taxonTotal: Expr;
  /** The proportions yᵢₖ / yᵢ₊ with weights yᵢ₊, after any weighting by tolerance. */
  readonly proportions: Design;
  /** A sample's weighted average of taxon scores. */
  average(sample: Expr, scores: Expr): Expr;
}

export function niches(data: Data, fold: Fold, options: Options<typeof nicheOptions>): Niches {
  const { site, taxon, abundance, environment } = data;
  const total = fold.sum(abundance);
  const seen = total.gt(0);
  const optimum = select(seen, fold.sum(abundance.mul(environment)).div(total), 0);

  // Hill's effective number of occurrences corrects the variance for its degrees of freedom.
  const n2 = total.square().div(fold.sum(abundance.square()));
  const variance = environment.sub(optimum).square().mul(abundance).mul(fold.kept).sum(site).div(total);
  const defined = fold.sum(abundance.gt(0)).gt(1).and(n2.gt(1));
  const own = select(defined, variance.mul(n2).div(n2.sub(1)).sqrt(), 0);
  const typical = own.sum(taxon).div(defined.sum(taxon).maximum(1));
  const tolerance = select(own.ge(LEAST_TOLERANCE), own, typical);

  // Only the ratios of the weights matter, so they are equal where no taxon has a tolerance.
  const measurable = typical.gt(environment.abs().max(site).mul(data.negligible));
  const taxonScale = options.toleranceWeighting
    ? select(measurable, typical.div(tolerance).square(), 1)
    : undefined;
  const weight = taxonScale ?? 1;
  const siteTotal = abundance.mul(weight).sum(taxon);
  const counted = options.unseenTaxa === 'drop' ? seen.mul(weight) : weight;
  return {
    parameters: { optimum, tolerance, n2 },
    taxonTotal: total.mul(weight),
    proportions: { table: abundance, taxonScale, siteScale: siteTotal.reciprocal(), siteWeight: siteTotal },
    average(sample, scores) {
      const weighted = sample.mul(counted);
      return weighted.mul(scores).sum(taxon).div(weighted.sum(taxon));
    },
  };
}

/** Warns when the variable's units are so large that the floor on tolerances undoes the weighting. */
export function checkTolerances(
  { parameters, training }: Fitted<NicheName>,
  { seen }: Sites,
  { toleranceWeighting }: Options<typeof nicheOptions>,
  context: Context,
): void {
  if (!toleranceWeighting || seen.every((k) => parameters.tolerance[k] >= LEAST_TOLERANCE)) return;
  context.warn(
    `The mean tolerance for ${training.variable} is below ${LEAST_TOLERANCE}, and every tolerance below that is replaced by the mean, so toleranceWeighting does little. Give the variable in smaller units.`,
  );
}
