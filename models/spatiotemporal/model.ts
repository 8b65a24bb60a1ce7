// Holmström et al. (2015), sections 2.3 to 2.6.
import {
  type Axis,
  cholesky,
  constant,
  CoupledWalks,
  type Expr,
  Gamma,
  InverseGamma,
  InverseGaussian,
  LogGamma,
  type MatrixAxes,
  model,
  type ModelBuilder,
  MultivariateNormal,
  Normal,
  positions,
  RandomWalk,
  select,
  stack,
} from '../../dsl/index.js';
import { declareResponses, observeCore } from '../bummer/responses.js';
import type { Place } from '../calibration.js';
import { distanceKm } from '../places.js';
import { type Nodes, nodesOf } from './nodes.js';
import type { Problem, SpatialPriors } from './problem.js';

/** Equation 17, with the nugget on the diagonal only. */
function covarianceOf(places: readonly Place[], nu: Expr, jitter: number, { row, column }: MatrixAxes): Expr {
  const [sill, range, nugget] = [0, 1, 2].map((i) => nu.at(nu.axes[0], i));
  const distance = constant(
    [row, column],
    places.map((a) => places.map((b) => distanceKm(a, b))),
  );
  const own = select(positions(row).eq(positions(column)), nugget.add(jitter), 0);
  return sill.mul(distance.mul(range.reciprocal().neg()).exp()).add(own);
}

/** Section 2.5: the modern field, from which ν is learnt. */
function declareSpace(m: ModelBuilder, { places, values, trend, jitter, ...priors }: SpatialPriors): Expr {
  const lakes = { row: m.axis('lake', places.length), column: m.axis('other_lake', places.length) };
  const term = m.axis('term', 3);
  const sill = m.sample('sill', InverseGamma(priors.sill));
  const range = m.sample('range', InverseGaussian(priors.range));
  const logNugget = m.sample('log_nugget', LogGamma(priors.nugget));
  // Its long steps would overflow, far beyond where its prior has any mass.
  const nu = m.derive('nu', stack(term, [sill, range, logNugget.minimum(300).exp()]));
  const omega = m.sample('omega', Normal(constant([term], trend.mean), constant([term], trend.sd)));
  const mean = m
    .data(
      'xi',
      [lakes.row, term],
      places.map(({ lat, lon }) => [1, lat, lon]),
    )
    .mul(omega)
    .sum(term);
  m.observe(
    'x_lakes',
    MultivariateNormal({ mean, covariance: covarianceOf(places, nu, jitter, lakes) }, lakes),
    values,
  );
  return nu;
}

export interface FieldAxes extends MatrixAxes {
  readonly time: Axis;
}

/** Equations 12 to 16: the field starts at μ with covariance C_S, and steps with C_S Δt² / κ. */
export function fieldPrior(
  { cores, means, space, steps }: Problem,
  { ages }: Nodes,
  { kappa, nu }: { kappa: Expr; nu?: Expr },
  { time, row, column }: FieldAxes,
): Record<'start' | 'variance' | 'cholesky', Expr> {
  const gap = constant(
    [time],
    ages.map((age, t) => (t > 0 ? age - ages[t - 1] : 1)),
  );
  const across =
    'covariance' in space
      ? constant([row, column], space.covariance)
      : covarianceOf(
          cores.map(({ place }) => place!),
          nu!,
          space.jitter,
          { row, column },
        );
  return {
    start: constant([row], means),
    variance: select(positions(time).eq(0), 1, (steps === 'smooth' ? gap.square() : gap).div(kappa)),
    cholesky: cholesky(across, { row, column }),
  };
}

export const spatiotemporalModel = model((m, problem: Problem) => {
  const { cores, space } = problem;
  const nodes = nodesOf(cores);
  const time = m.axis('time', nodes.ages.map(String));
  const axes = {
    time,
    row: m.axis(
      'core',
      cores.map(({ name }) => name),
    ),
    column: m.axis('other_core', cores.length),
  };
  const [node, sample] = [
    m.axis('node', nodes.times.length),
    m.axis(
      'sample',
      cores.flatMap(({ labels }) => labels),
    ),
  ];

  const responses = declareResponses(m, problem.training, problem.responses);
  const nu = 'covariance' in space ? undefined : declareSpace(m, space);
  const prior = fieldPrior(problem, nodes, { kappa: m.sample('kappa', Gamma(problem.kappa)), nu }, axes);

  // The paper samples the whole field. Integrating out the dates at which a core has no sample mixes far better.
  const { row, column } = axes;
  const atNodes =
    problem.plan === 'paper'
      ? m
          .sample('field', RandomWalk(prior, { over: time, row, column }), [time, row])
          .at(row, constant([node], nodes.rows))
          .at(time, constant([node], nodes.times))
      : m.sample('path', CoupledWalks(prior, { over: node, ...axes, times: nodes.times, rows: nodes.rows }));
  m.derive('x', atNodes.at(node, constant([sample], nodes.ofSamples.flat())));

  cores.forEach((core, c) => {
    const layer = m.axis(`layer${c + 1}`, core.labels);
    observeCore(m, `y${c + 1}`, core, atNodes.at(node, constant([layer], nodes.ofSamples[c])), responses);
  });
});
