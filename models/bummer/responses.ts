// The taxa's responses and the counts that they explain (Holmström et al. 2015, sections 2.3 and 2.4).
import {
  type Axis,
  constant,
  DirichletMultinomial,
  type Distribution,
  type Expr,
  Gamma,
  type ModelBuilder,
  Normal,
  select,
  Uniform,
} from '../../dsl/index.js';
import type { Assemblages, TrainingSet } from '../calibration.js';

export interface ResponsePriors {
  readonly peakRange: readonly [lower: number, upper: number];
  readonly optimumSd: number;
  readonly toleranceShape: number;
  readonly toleranceScale: number;
}

export interface Responses {
  readonly taxon: Axis;
  /** α, β and γ. */
  readonly peak: Expr;
  readonly optimum: Expr;
  readonly tolerance: Expr;
}

/** Equations 4 to 7, with the taxon probabilities integrated out. The exponent has no ½. */
export function countsAt(x: Expr, { taxon, peak, optimum, tolerance }: Responses): Distribution {
  const response = peak.mul(optimum.sub(x).div(tolerance).square().neg().exp());
  return DirichletMultinomial(response, { over: taxon });
}

/** The responses with their priors, and the training counts. Every taxon must occur in the training set. */
export function declareResponses(m: ModelBuilder, training: TrainingSet, priors: ResponsePriors): Responses {
  const site = m.axis('site', training.samples);
  const taxon = m.axis('taxon', training.taxa);
  const x = m.data('x_modern', [site], training.environment);
  const y = m.data('abundance', [site, taxon], training.rows);

  // When irmcmc leaves a site out of these sums, a taxon may be left with no site.
  const total = y.sum(site);
  const weightedAverage = select(total.gt(0), y.mul(x).sum(site).div(total), x.mean(site));
  const responses = {
    taxon,
    peak: m.sample('alpha', Uniform(...priors.peakRange), [taxon]),
    optimum: m.sample('beta', Normal(weightedAverage, priors.optimumSd)),
    tolerance: m.sample('gamma', Gamma({ shape: priors.toleranceShape, scale: priors.toleranceScale }), [
      taxon,
    ]),
  };
  m.observe('y_modern', countsAt(x, responses), y, [site, taxon]);
  return responses;
}

/** The responses of the taxa that label another axis: k(c, j) of equation 5. */
export function responsesOn(taxon: Axis, all: Responses): Responses {
  const index = constant(
    [taxon],
    taxon.labels!.map((name) => all.taxon.labels!.indexOf(name)),
  );
  const [peak, optimum, tolerance] = [all.peak, all.optimum, all.tolerance].map((each) =>
    each.at(all.taxon, index),
  );
  return { taxon, peak, optimum, tolerance };
}

/** A core's counts at the values `x`, which are on one axis. Its Dirichlet runs over the table's own taxa. */
export function observeCore(
  m: ModelBuilder,
  name: string,
  core: Assemblages,
  x: Expr,
  responses: Responses,
): void {
  const taxon = m.axis(`${name}_taxon`, core.taxa);
  m.observe(name, countsAt(x, responsesOn(taxon, responses)), core.rows, [...x.axes, taxon]);
}
