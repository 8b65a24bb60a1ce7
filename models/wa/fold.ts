// The training set without one site, in two forms that give the same numbers: a refit and a downdate.
import { type Expr, type Operand, positions, select } from '../../dsl/index.js';
import { type Data, type Design, downdatedMoments, type Moments, tableMoments } from './moments.js';

export interface Fold {
  /** 1 at the fold's sites and 0 at the one left out. */
  readonly kept: Expr;
  /** The sum over the fold's sites of values that are the same in every fold. */
  sum(values: Expr): Expr;
  /** Whether such values differ between the fold's sites. */
  varies(values: Expr): Expr;
  moments(design: Design): Moments;
}

function varies({ site }: Data, values: Expr, kept: Operand): Expr {
  const highest = (of: Expr): Expr => select(kept, of, -Infinity).max(site);
  return highest(values).gt(highest(values.neg()).neg());
}

/** Reads the whole table for each fold. When `left` is −1 no site is left out. */
export function refitted(data: Data, left: Expr): Fold {
  const kept = positions(data.site).eq(left).not();
  return {
    kept,
    sum: (values) => values.mul(kept).sum(data.site),
    varies: (values) => varies(data, values, kept),
    moments: (design) => tableMoments(data, design, kept),
  };
}

/** Subtracts the site from sums over the whole set. Valid only where `dominates` is 0 for those sums. */
export function downdated(data: Data, left: Expr): Fold {
  const refit = refitted(data, left);
  return {
    kept: refit.kept,
    sum: (values) => values.sum(data.site).sub(values.at(data.site, left)),
    varies: (values) => varies(data, values, 1),
    moments: (design) => (design.taxonScale ? refit.moments(design) : downdatedMoments(data, design, left)),
  };
}

/**
 * Whether a site holds nearly all of some sum of non-negative terms. Subtracting it would cost digits, or
 * leave rounding error in place of an exact 0. Each sum has at most one such site, so few folds are refitted.
 */
export function dominates({ site, taxon }: Data, terms: Expr): Expr {
  return terms.gt(terms.sum(site).mul(0.9)).broadcast([site, taxon]).max(taxon);
}
