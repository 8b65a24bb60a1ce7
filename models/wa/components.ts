// Steps 1 to 7 of ter Braak & Juggins (1993), for PLS and WA-PLS alike. Site scores are never formed: they
// enter the steps only through their products with the taxa, which the moments supply.
import { type Expr, positions, scan, select } from '../../dsl/index.js';
import type { Data, Moments } from './moments.js';

export interface Components {
  /** The coefficients of the centred predictors, on [component, taxon]. */
  readonly slope: Expr;
  /** How many components were extracted before the data had nothing more to give. */
  readonly rank: Expr;
}

/** `divisor` turns a taxon's sum over the site scores into its own score. A taxon with 0 takes no part. */
export function extractComponents(data: Data, moments: Moments, divisor: Expr): Components {
  const { taxon, component, earlier, negligible } = data;
  const dot = (a: Expr, b: Expr): Expr => a.mul(b).sum(taxon);
  const isCurrent = positions(earlier).eq(positions(component));

  // Step 1: the first residuals are the centred variable.
  const start = [0, moments.withEnvironment, 0, 0, 0];
  const [slope, , , , found] = scan(component, start, (previous) => {
    const [slope, withResiduals, basis, withBasis, found] = previous;
    // Step 2: taxon scores from the residuals.
    const raw = select(divisor.gt(0), withResiduals.div(divisor), 0);
    // Steps 3 and 4: their site scores, made uncorrelated with the earlier components.
    const overlap = dot(withBasis, raw).broadcast([earlier]);
    const scores = raw.sub(basis.mul(overlap).sum(earlier));
    const withScores = moments.withScores(scores);
    // Steps 5 and 6: standardise, unless only rounding error is left.
    const squares = dot(scores, withScores);
    const remains = dot(raw, withResiduals).gt(moments.environmentSquares.mul(negligible ** 2));
    const isNew = remains.and(squares.gt(dot(scores.square(), divisor).mul(negligible)));
    const scale = select(isNew, squares.sqrt().reciprocal(), 0);
    const [unit, withUnit] = [scores.mul(scale), withScores.mul(scale)];
    // Step 7: the components are orthonormal, so the regression gains one term.
    const gain = dot(unit, withResiduals);
    return [
      slope.add(unit.mul(gain)),
      withResiduals.sub(withUnit.mul(gain)),
      select(isCurrent, unit, basis),
      select(isCurrent, withUnit, withBasis),
      found.add(isNew),
    ];
  });
  return { slope, rank: found.max(component) };
}
