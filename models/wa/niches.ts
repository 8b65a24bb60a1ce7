// What WA and WA-PLS share: the taxa's optima and tolerances, their weights, and the weighted average.
import * as z from 'zod';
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

/**
 * Σ y (x − u)² / (y₊ (1 − 1/N2)), where N2 is Hill's effective number of occurrences. Both parts are taken about
 * the taxon's largest abundance, so that neither cancels when one site holds nearly all of it.
 */
function squaredTolerance({ site, abundance, environment }: Data, fold: Fold): Expr {
  const isPeak = abundance.eq(abundance.max(site));
  const total = fold.sum(abundance);
  const offset = environment.sub(select(isPeak, environment, -Infinity).max(site));
  const deviation = offset.sub(fold.sum(abundance.mul(offset)).div(total));
  const squares = deviation.square().mul(abundance).mul(fold.kept).sum(site);

  // y₊² − Σ y² is the sum of the products of different sites: within the peak, within the rest, and between.
  const [peak, rest] = [select(isPeak, abundance, 0), select(isPeak, 0, abundance)];
  const within = (part: Expr): Expr => fold.sum(part).square().sub(fold.sum(part.square()));
  const products = within(peak)
    .add(within(rest))
    .add(fold.sum(peak).mul(fold.sum(rest)).mul(2));
  return select(products.gt(0), squares.mul(total).div(products), 0);
}

export function niches(data: Data, fold: Fold, options: Options<typeof nicheOptions>): Niches {
  const { site, taxon, abundance, environment } = data;
  const total = fold.sum(abundance);
  const seen = total.gt(0);
  const optimum = select(seen, fold.sum(abundance.mul(environment)).div(total), 0);

  const n2 = total.square().div(fold.sum(abundance.square()));
  const defined = fold.sum(abundance.gt(0)).gt(1);
  const own = select(defined, squaredTolerance(data, fold).sqrt(), 0);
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
