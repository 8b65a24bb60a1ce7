// The taxa's responses: mixtures of normal densities whose components come from a Pólya urn for each taxon.
import {
  type Axis,
  Beta,
  constant,
  type Expr,
  expr,
  InverseGamma,
  LogNormal,
  type ModelBuilder,
  MultivariateNormal,
  Normal,
  PolyaUrn,
  positions,
  select,
  stack,
} from '../../dsl/index.js';
import type { Problem } from './problem.js';

export interface ResponseAxes {
  readonly taxon: Axis;
  readonly draw: Axis;
  readonly atom: Axis;
  /** If there are several. */
  readonly variable?: Axis;
}

/** The unknowns by name: those of a model, or draws of them along a further axis. */
export type Unknowns = Readonly<Record<string, Expr>>;

export interface Responses {
  readonly axes: ResponseAxes;
  readonly unknowns: Unknowns;
  readonly curve?: Problem['curve'];
}

/** A value for each variable, from one expression that lies along them if there are several. */
export const coordinates = (x: Expr, variable: Axis | undefined): Expr[] =>
  variable ? Array.from({ length: variable.size }, (_, d) => x.at(variable, d)) : [x];

/** Row by row, the elements below the diagonal. */
const pairsOf = (size: number): [row: number, column: number][] =>
  Array.from({ length: size }, (_, row) =>
    Array.from({ length: row }, (_, column): [number, number] => [row, column]),
  ).flat();

/** The rows of the lower Cholesky factor of Σ. `dependence` holds (1 + partial correlation) / 2. */
function factorOf({ variance, dependence }: Unknowns, variable: Axis): Expr[][] {
  const pair = dependence.axes.find(({ name }) => name === 'pair')!;
  let next = 0;
  return coordinates(variance.sqrt(), variable).map((sd, row) => {
    const entries = [sd];
    for (let column = 0; column < row; column++) {
      const [rest, partial] = [entries.pop()!, dependence.at(pair, next++).mul(2).sub(1)];
      entries.push(rest.mul(partial), rest.mul(expr(1).sub(partial.square()).sqrt()));
    }
    return entries;
  });
}

const whiten = (x: readonly Expr[], factor: readonly Expr[][]): Expr[] =>
  factor.reduce<Expr[]>(
    (found, row, d) => [
      ...found,
      found.reduce((rest, z, e) => rest.sub(z.mul(row[e])), x[d]).mul(row[d].reciprocal()),
    ],
    [],
  );

/** How many of a taxon's draws each atom has: N of equation 8. */
export const multiplicities = ({ axes, unknowns }: Responses): Expr =>
  unknowns.label.eq(positions(axes.atom)).sum(axes.draw);

/** ξ of equations 3 and 17. */
export function responseAt(x: readonly Expr[], responses: Responses): Expr {
  const { axes, unknowns, curve } = responses;
  const { optimum, tolerance, amplitude } = unknowns;
  const factor = axes.variable ? factorOf(unknowns, axes.variable) : [[tolerance]];
  const optima = axes.variable && whiten(coordinates(optimum, axes.variable), factor);
  const distances = optima
    ? whiten(x, factor).map((z, d) => z.sub(optima[d]))
    : whiten([x[0].sub(optimum)], factor);
  const count = multiplicities(responses);
  const height = factor.reduce((product, row, d) => product.div(row[d].mul(Math.sqrt(2 * Math.PI))), count);
  const bell = distances
    .map((z) => z.square())
    .reduce((sum, square) => sum.add(square))
    .mul(-0.5)
    .exp();
  const components = curve ? count.mul(curve({ x: x[0], optimum, tolerance })) : height.mul(bell);
  // The condition spares the work of the atoms that are not in use.
  const mixture = select(count.gt(0), components, 0).sum(axes.atom);
  return amplitude ? mixture.mul(amplitude) : mixture;
}

/** Equation 6. */
function declareCurves(
  m: ModelBuilder,
  { taxon, atom }: ResponseAxes,
  { variables, options }: Problem,
): Unknowns {
  const [{ mean, sd }] = variables;
  const { optimumMean = mean, toleranceShape: shape, toleranceScale: scale = 3 * sd } = options;
  const tolerance = m.sample('tolerance', InverseGamma({ shape, scale }), [taxon, atom]);
  return { tolerance, optimum: m.sample('optimum', Normal(optimumMean, tolerance)) };
}

/** Equations 18 and 19. These betas make all correlation matrices equally likely (Lewandowski, Kurowicka & Joe 2009). */
function declareSurfaces(
  m: ModelBuilder,
  { taxon, atom }: ResponseAxes,
  variable: Axis,
  { variables, options }: Problem,
): Unknowns {
  const pairs = pairsOf(variable.size);
  const pair = m.axis(
    'pair',
    pairs.map(([a, b]) => `${variables[b].name}:${variables[a].name}`),
  );
  const column = m.axis('column', variable.size);
  const scale = constant(
    [variable],
    variables.map(({ sd }) => options.varianceScale ?? 5.1 * sd ** 2),
  );
  const evenness = constant(
    [pair],
    pairs.map(([, given]) => (variable.size - given) / 2),
  );
  const spreads = {
    variance: m.sample('variance', InverseGamma({ shape: options.varianceShape, scale }), [taxon, variable]),
    dependence: m.sample('dependence', Beta(evenness, evenness), [taxon, pair]),
  };
  const factor = factorOf(spreads, variable);
  const cholesky = stack(
    variable,
    factor.map((row) =>
      stack(
        column,
        variables.map((_, e) => row[e] ?? 0),
      ),
    ),
  );
  const covariance = ([a, b]: [number, number]): Expr =>
    factor[b].reduce((sum, entry, e) => sum.add(entry.mul(factor[a][e])), expr(0));
  const sds = coordinates(spreads.variance.sqrt(), variable);
  m.derive(
    'correlation',
    stack(
      pair,
      pairs.map(([a, b]) => covariance([a, b]).div(sds[a].mul(sds[b]))),
    ),
  );
  const mean = constant(
    [variable],
    variables.map((each) => each.mean),
  );
  const base = MultivariateNormal({ mean, cholesky }, { row: variable, column });
  return { ...spreads, optimum: m.sample('optimum', base, [taxon, atom, variable]) };
}

export function declareResponses(m: ModelBuilder, problem: Problem): Responses {
  const { training, variables, options } = problem;
  const { components, concentration = variables.length > 1 ? 1 : 10 } = options;
  const [taxon, draw, atom] = [
    m.axis('taxon', training.taxa),
    m.axis('component', components),
    m.axis('atom', components),
  ];
  const variable =
    variables.length > 1
      ? m.axis(
          'variable',
          variables.map(({ name }) => name),
        )
      : undefined;
  const axes = { taxon, draw, atom, variable };
  const unknowns = {
    label: m.sample('label', PolyaUrn(concentration, { over: draw, atoms: atom }), [taxon, draw]),
    ...(variable ? declareSurfaces(m, axes, variable, problem) : declareCurves(m, axes, problem)),
    ...(options.amplitudes && {
      amplitude: m.sample('amplitude', LogNormal({ meanlog: 0, sdlog: options.amplitudeSd }), [taxon]),
    }),
  };
  return { axes, unknowns, curve: problem.curve };
}
