// The taxa's responses and the counts that they explain (Holmström et al. 2015, sections 2.3 and 2.4).
import {
  type Axis,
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

/**
 * Equations 4 to 7, with the taxon probabilities integrated out. The exponent has no ½.
 * `among` is labelled with the taxa that count: k(c, j) of equation 5.
 */
function countsAt(m: ModelBuilder, x: Expr, { taxon, ...curve }: Responses, among = taxon): Distribution {
  const { peak, optimum, tolerance } = curve;
  const narrow = among === taxon ? undefined : { of: taxon, to: among };
  const bell = peak.mul(optimum.sub(x).div(tolerance).square().neg().exp());
  const response = m.define('response', bell, { names: { x, ...curve }, narrow, nonnegative: true });
  return m.define('counts', DirichletMultinomial(response, { over: among }), {
    names: { x, response },
    narrow,
  });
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
  m.observe('y_modern', countsAt(m, x, responses), y, [site, taxon]);
  return responses;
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
  m.observe(name, countsAt(m, x, responses, taxon), core.rows, [...x.axes, taxon]);
}
