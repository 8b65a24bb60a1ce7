// The weighted means and centred cross-products through which every estimator here sees the site table.
import { type Axis, axis, type Expr, type Operand } from '../../dsl/index.js';

/** A training set as expressions. */
export interface Data {
  readonly site: Axis;
  readonly taxon: Axis;
  /** The nested models that one fit gives: those with 1, 2, … components. */
  readonly component: Axis;
  /** The components again, as those to which a new one must be orthogonal. */
  readonly earlier: Axis;
  /** y, on [site, taxon]. */
  readonly abundance: Expr;
  /** x, on [site]. */
  readonly environment: Expr;
  /** A ratio below which a quantity is rounding error, at the back end's precision. */
  readonly negligible: number;
}

/** A regression of x on table × siteScale × taxonScale. The factors stay apart so that no product is stored. */
export interface Design {
  readonly table: Expr;
  readonly siteWeight: Expr;
  readonly siteScale?: Operand;
  /** The only part that may bring a dependence on the fold, which then rules out a downdate. */
  readonly taxonScale?: Expr;
}

/** Weighted means, and weighted sums of products about them. Scores are values on [taxon]. */
export interface Moments {
  readonly environmentMean: Expr;
  readonly environmentSquares: Expr;
  readonly predictorMean: Expr;
  readonly predictorSquares: Expr;
  /** Each predictor's product with x. */
  readonly withEnvironment: Expr;
  /** Each predictor's product with the site scores that these taxon scores give. */
  withScores(scores: Expr): Expr;
  /** The mean of those site scores, their sum of squares and their product with x. */
  ofScores(scores: Expr): { mean: Expr; squares: Expr; withEnvironment: Expr };
}

const predictorsOf = ({ table, siteScale = 1, taxonScale }: Design): Expr =>
  table.mul(siteScale).mul(taxonScale ?? 1);

/** The moments of the sites where `kept` is 1, each from a pass over the table. */
export function tableMoments({ site, taxon, environment }: Data, design: Design, kept: Operand): Moments {
  const { table, siteScale = 1, taxonScale = 1 } = design;
  const weight = design.siteWeight.mul(kept);
  const mean = (values: Expr): Expr => weight.mul(values).sum(site).div(weight.sum(site));
  const overSites = (values: Expr): Expr => table.mul(values.mul(siteScale)).sum(site).mul(taxonScale);
  const siteScores = (scores: Expr): Expr => table.mul(scores.mul(taxonScale)).sum(taxon).mul(siteScale);
  const centre = (values: Expr): Expr => values.sub(mean(values));
  const product = (a: Expr, b: Expr): Expr => weight.mul(centre(a)).mul(centre(b)).sum(site);
  const withSites = (values: Expr): Expr => overSites(weight.mul(centre(values)));
  const predictorMean = overSites(weight).div(weight.sum(site));
  return {
    environmentMean: mean(environment),
    environmentSquares: product(environment, environment),
    predictorMean,
    predictorSquares: predictorsOf(design).sub(predictorMean).square().mul(weight).sum(site),
    withEnvironment: withSites(environment),
    withScores: (scores) => withSites(siteScores(scores)),
    ofScores(scores) {
      const values = siteScores(scores);
      return {
        mean: mean(values),
        squares: product(values, values),
        withEnvironment: product(values, environment),
      };
    },
  };
}

/** The moments of all sites but `left`: those of the whole set less one term, so a fold reads one row. */
export function downdatedMoments(data: Data, design: Design, left: Expr): Moments {
  const { site, taxon, environment } = data;
  const other = axis('other taxon', taxon.size);
  const whole = tableMoments(data, design, 1);
  const deviation = predictorsOf(design).sub(whole.predictorMean);
  const crossProducts = deviation.mul(design.siteWeight).mul(deviation.rename(taxon, other)).sum(site);

  // Removing a site of weight w from a total W moves a mean by w / (W − w) of the site's deviation, and
  // takes w W / (W − w) times the product of its deviations from a sum of products.
  const total = design.siteWeight.sum(site);
  const weight = design.siteWeight.at(site, left);
  const shift = weight.div(total.sub(weight));
  const ownPredictors = deviation.at(site, left);
  const ownEnvironment = environment.at(site, left).sub(whole.environmentMean);
  const own = (a: Expr, b: Expr): Expr => a.mul(b.mul(shift.mul(total)));

  const predictorMean = whole.predictorMean.sub(ownPredictors.mul(shift));
  const withEnvironment = whole.withEnvironment.sub(own(ownPredictors, ownEnvironment));
  const withScores = (scores: Expr): Expr =>
    crossProducts
      .mul(scores.rename(taxon, other))
      .sum(other)
      .sub(own(ownPredictors, ownPredictors.mul(scores).sum(taxon)));
  return {
    environmentMean: whole.environmentMean.sub(ownEnvironment.mul(shift)),
    environmentSquares: whole.environmentSquares.sub(own(ownEnvironment, ownEnvironment)),
    predictorMean,
    predictorSquares: whole.predictorSquares.sub(own(ownPredictors, ownPredictors)),
    withEnvironment,
    withScores,
    ofScores: (scores) => ({
      mean: predictorMean.mul(scores).sum(taxon),
      squares: withScores(scores).mul(scores).sum(taxon),
      withEnvironment: withEnvironment.mul(scores).sum(taxon),
    }),
  };
}
