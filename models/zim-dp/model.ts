// Zero-inflated multinomial counts with Dirichlet-process responses (Mukhopadhyay & Bhattacharya, sections 2 and 7).
import {
  axis,
  type Axis,
  Bernoulli,
  Beta,
  constant,
  type Distribution,
  type Expr,
  Flat,
  GammaPoisson,
  LogGamma,
  logSumExp,
  model,
  type ModelBuilder,
  MultivariateNormal,
  Normal,
  select,
  ZeroInflated,
  ZeroInflatedMultinomial,
} from '../../dsl/index.js';
import type { Assemblages } from '../calibration.js';
import type { Problem } from './problem.js';
import { coordinates, declareResponses, multiplicities, responseAt, type Responses } from './responses.js';

/** Far from every optimum a response underflows, and a taxon that was counted there would be impossible. */
export const LEAST_SHAPE = 1e-300;

/** The responses are watched at the sites with these ranks in the first variable. */
const PROBES = { low: 0.1, middle: 0.5, high: 0.9 };

export function probeSites({ variables: [{ values }] }: Problem): Record<string, number> {
  const ranked = values.map((_, site) => site).sort((a, b) => values[a] - values[b]);
  return Object.fromEntries(
    Object.entries(PROBES).map(([probe, rank]) => [probe, ranked[Math.round(rank * (ranked.length - 1))]]),
  );
}

/** A row for each taxon, so that the long axis is the inner one. */
export const byTaxon = ({ taxa, rows }: Assemblages): number[][] =>
  taxa.map((_, k) => rows.map((row) => row[k]));

export function priorOf({ variables, correlations }: Problem, variable: Axis | undefined): Distribution {
  if (!variable) return Normal(...variables[0].prior);
  const column = axis('column', variable.size);
  const mean = constant(
    [variable],
    variables.map(({ prior }) => prior[0]),
  );
  const entries = correlations.map((row, a) =>
    row.map((r, b) => r * variables[a].prior[1] * variables[b].prior[1]),
  );
  return MultivariateNormal(
    { mean, covariance: constant([variable, column], entries) },
    { row: variable, column },
  );
}

/**
 * Equations 1 and 2 with π, z and λ integrated out. A flat prior on each sample's `effort`, the logarithm of ψ,
 * conditions on its total and so gives equation 9 exactly. Given the efforts, the taxa are independent.
 */
const countsGiven = (response: Expr, effort: Expr): Distribution =>
  ZeroInflated(GammaPoisson({ shape: response, logScale: effort }, { fractions: true }), 0.5);

function observeTraining(
  m: ModelBuilder,
  { training, variables, options }: Problem,
  responses: Responses,
): void {
  const { taxon, variable } = responses.axes;
  const site = m.axis('site', training.samples);
  const values = training.samples.flatMap((_, i) => variables.map((each) => each.values[i]));
  const x = m.data('x_modern', variable ? [site, variable] : [site], values);
  const response = responseAt(coordinates(x, variable), responses).maximum(LEAST_SHAPE);
  const cells = [taxon, site];
  if (options.plan === 'marginal') {
    m.observe(
      'y_modern',
      countsGiven(response, m.sample('effort', Flat(), [site])),
      byTaxon(training),
      cells,
    );
    return;
  }
  const absent = m.sample('z', Bernoulli(m.sample('pi', Beta(1, 1), cells)));
  const logRates = m.sample('log_lambda', LogGamma({ shape: response, rate: 1 }), cells);
  m.observe(
    'y_modern',
    ZeroInflatedMultinomial({ logRates, absent }, { over: taxon }),
    byTaxon(training),
    cells,
  );
  m.derive('log_lambda_total', logSumExp(select(absent, -Infinity, logRates), taxon));
}

export interface Data {
  readonly problem: Problem;
  /** On the taxa of the training set. Without it, the model is of the training set alone. */
  readonly core?: Assemblages;
  /** Leaves out the training set, for responses that come from earlier draws. */
  readonly cut?: boolean;
  /** Replaces the prior on a sample's value. */
  readonly prior?: Distribution;
}

export const zimModel = model((m, { problem, core, cut, prior }: Data) => {
  const responses = declareResponses(m, problem);
  const { taxon, atom, variable } = responses.axes;
  if (!cut) {
    observeTraining(m, problem, responses);
    const [probe, sites] = [m.axis('probe', Object.keys(PROBES)), Object.values(probeSites(problem))];
    const points = problem.variables.map(({ values }) =>
      constant(
        [probe],
        sites.map((site) => values[site]),
      ),
    );
    m.derive('response', responseAt(points, responses));
    m.derive('components', multiplicities(responses).gt(0).sum(atom));
  }
  if (!core) return;
  const sample = m.axis('sample', core.samples);
  const x = m.sample('x', prior ?? priorOf(problem, variable), variable ? [sample, variable] : [sample]);
  const response = responseAt(coordinates(x, variable), responses).maximum(LEAST_SHAPE);
  const free = m.sample('core_effort', Flat(), [sample]);
  // A shift leaves a flat prior flat. This one lets the effort follow a jump of x, but ties the taxa together.
  const effort = cut ? free.sub(response.sum(taxon).log()) : free;
  m.observe('y', countsGiven(response, effort), byTaxon(core), [taxon, sample]);
});
