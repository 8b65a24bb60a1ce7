import { describe, expect, test } from 'vitest';
import * as families from '../../../dsl/distributions/families/index.js';
import * as v from '../../../dsl/index.js';
import { inSupport } from '../../../dsl/distributions/support.js';
import { expectFit } from '../random/goodness-of-fit.js';
import { compositions, finite, hurdle, integers, intervals, smooth, squares, valueOf } from './cells.js';
import { atPoints, drawFrom, inRows } from './draws.js';

const [row, column, over] = [v.axis('row', 2), v.axis('column', 2), v.axis('kind', 3)];
const three = (...values) => v.constant([over], values);
const mean = v.constant([row], [0.5, -1]);
const matrix = (...values) => v.constant([row, column], values);
const gig = (p, a, b) => [`p ${p}, a ${a}, b ${b}`, v.GeneralisedInverseGaussian({ p, a, b }), intervals];

/** A label, a distribution, how to cut its support, and its total mass where that is not 1. */
const CASES = [
  ['', v.Normal(1.5, 2.5), intervals],
  ['', v.HalfNormal(2), intervals],
  ['', v.LogNormal({ meanlog: -1, sdlog: 2 }), intervals],
  ['heavy', v.StudentT({ df: 0.8, location: 1, scale: 2 }), intervals],
  ['light', v.StudentT({ df: 30, location: -3, scale: 0.1 }), intervals],
  ['', v.Cauchy(2, 5), intervals],
  ['', v.HalfCauchy(2.5), intervals],
  ['', v.Uniform(-2, 60), intervals],
  ['', v.Exponential({ mean: 4 }), intervals],
  ['small', v.Gamma({ shape: 0.1, rate: 3 }), intervals],
  ['shape 1', v.Gamma({ shape: 1, scale: 3 }), intervals],
  ['large', v.Gamma({ shape: 1e6, rate: 20 }), intervals],
  ['', v.LogGamma({ shape: 2, rate: 3 }), intervals],
  ['tiny', v.LogGamma({ shape: 0.01, scale: 10 }), intervals],
  ['small', v.InverseGamma({ shape: 0.2, scale: 2 }), intervals],
  ['large', v.InverseGamma({ shape: 3e4, scale: 2 }), intervals],
  ['U-shaped', v.Beta(0.2, 0.6), intervals],
  ['flat', v.Beta(1, 1), intervals],
  ['large', v.Beta(3, 2e5), intervals],
  ['', v.InverseGaussian({ mean: 2.5, shape: 7 }), intervals],
  ['skewed', v.InverseGaussian({ mean: 1000, shape: 1e-6 }), intervals],
  ['narrow', v.InverseGaussian({ mean: 1, shape: 1e7 }), intervals],
  ...[-200, -1, -0.01, 0, 0.3, 1.4, 5].flatMap((p) => [gig(p, 1e-9, 1e-7), gig(p, 0.5, 4), gig(p, 1e6, 1e3)]),
  ['', v.HurdleExponential({ presence: 0.3, mean: 5 }), hurdle],
  ['truncated', v.HurdleExponential({ presence: 0.8, mean: 70, upper: 100 }), hurdle],
  ['', v.Bernoulli(0.3), integers],
  ['few', v.Binomial(12, 0.3), integers],
  ['at the change of method', v.Binomial(20, 0.5), integers],
  ['nearly all', v.Binomial(300, 0.9), integers],
  ['rare', v.Binomial(1e9, 3e-9), integers],
  ['large', v.Binomial(1e5, 0.2), integers],
  ['huge', v.Binomial(1e12, 0.6), smooth],
  ...[0.02, 9.9, 10, 85, 1e4].map((rate) => [`rate ${rate}`, v.Poisson(rate), integers]),
  ['huge', v.Poisson(1e12), smooth],
  ['', v.NegativeBinomial({ size: 2.5, mean: 40 }), integers],
  ['clumped', v.NegativeBinomial({ size: 0.05, mean: 2 }), integers],
  ['', v.GammaPoisson({ shape: 0.7, scale: 6 }), integers],
  ['by its log scale', v.GammaPoisson({ shape: 0.7, logScale: 1.5 }), integers],
  ['', v.ZeroInflated(v.Poisson(2.5), 0.3), integers],
  ['', v.ZeroInflated(v.GammaPoisson({ shape: 2, scale: 3 }), 0.5), integers],
  [
    '',
    v.ZeroInflatedMultinomial({ logRates: three(-800, 2, -801), absent: three(0, 1, 0) }, { over, total: 9 }),
    compositions,
  ],
  ['', v.Categorical(three(2, 5, 3), { over }), integers],
  ['even', v.OneOf([0.5, -1, 7]), finite],
  ['weighted', v.OneOf([0.5, -1, 7, 8], [1, 0, 6, 2]), finite],
  ['', v.Multinomial(three(0.4, 0.6, 1), { over, total: 9 }), compositions],
  ['', v.DirichletMultinomial(three(0.3, 2, 5), { over, total: 9 }), compositions],
  ['tiny', v.DirichletMultinomial(three(0.001, 0.002, 0.001), { over, total: 5 }), compositions],
  ['', v.Dirichlet(three(0.8, 1, 4), { over }), squares],
  [
    'covariance',
    v.MultivariateNormal({ mean, covariance: matrix(2, 0.9, 0.9, 1) }, { row, column }),
    squares,
  ],
  ['precision', v.MultivariateNormal({ mean, precision: matrix(2, 0.9, 0.9, 1) }, { row, column }), squares],
  ['factor', v.MultivariateNormal({ mean, cholesky: matrix(1.5, 0, -0.7, 0.8) }, { row, column }), squares],
  [
    '',
    v.CoupledWalks(
      { start: mean, variance: three(1, 0.5, 2), cholesky: matrix(1.5, 0, -0.7, 0.8) },
      { over: v.axis('node', 2), time: over, row, column, times: [2, 1], rows: [0, 1] },
    ),
    squares,
  ],
  ['', v.RandomWalk({ start: 0.5, variance: v.constant([row], [2, 0.7]) }, { over: row }), squares],
  ['', v.Ordered(v.Normal(0.5, 2), { over: row }), squares],
  ['', v.Ordered(v.Gamma({ shape: 2, rate: 1 }), { over: row }), squares],
  // The gap is normal with mean −1.5 and sd 1.5, so it is positive with probability Φ(−1).
  ['two means', v.Ordered(v.Normal(mean, 1.5 / Math.SQRT2), { over: row }), squares, 0.158655253931457],
  ['above 0', v.Ordered(v.Normal(0, 1), { over: row, lower: 0 }), squares, 0.25],
].map(([label, distribution, cut, mass = 1]) => ({
  label: `${distribution.name} ${label}`,
  distribution,
  cut,
  mass,
}));

test('the battery covers every proper family', () => {
  const tested = new Set(
    CASES.map(({ distribution }) =>
      distribution.name.replace(/^(Ordered|ZeroInflated(?!Multinomial)).*/, '$1'),
    ),
  );
  // The urn is tested with its kernels.
  expect([...tested, 'Flat', 'PolyaUrn'].sort()).toEqual(Object.keys(families).sort());
});

/** Values just off the support, made from one that is in it. */
function outside({ support }, inside) {
  if (Array.isArray(inside)) {
    const withFirst = (value) => inside.with(0, value);
    const others = {
      real: [],
      ordered: [inside.toReversed(), withFirst(inside[1]), withFirst(valueOf(support.lower) ?? -Infinity)],
    }[support.kind] ?? [withFirst(inside[0] + 1), withFirst(-1).with(1, inside[0] + inside[1] + 1)];
    return [withFirst(Infinity), ...others];
  }
  const [lower, upper] = [valueOf(support.kind === 'hurdle' ? 0 : support.lower), valueOf(support.upper)];
  const between = support.kind === 'integer' || support.kind === 'finite' ? [inside + 0.25] : [];
  const bounds = [lower - 1, upper + 1, support.open ? lower : NaN].filter(Number.isFinite);
  return [Infinity, -Infinity, ...bounds, ...between];
}

/** The derivative along one element of an input, by the five-point formula, and the scale of that element. */
function difference(program, values, i) {
  const centre = values[i];
  const scale = Math.abs(centre) || 1;
  const step = 1e-4 * scale;
  const at = (steps) => {
    values[i] = centre + steps * step;
    program.run();
    values[i] = centre;
    return program.output('value')[0];
  };
  return { slope: (8 * (at(1) - at(-1)) - at(2) + at(-2)) / (12 * step), scale };
}

describe.each(CASES)('$label', ({ distribution, cut, mass }) => {
  const [event] = distribution.eventAxes;
  const pointsOf = (draws) => (event ? inRows(draws, event.size) : Array.from(draws));
  const typical = () => {
    const sorted = pointsOf(drawFrom(distribution, 21, 5)).sort((a, b) => (event ? a[0] - b[0] : a - b));
    return [sorted[6], sorted[14]];
  };

  test('the density sums to its mass, and the generator follows it', () => {
    const { probabilities, count } = cut(distribution);
    expect(Math.abs(probabilities.reduce((sum, p) => sum + p) - mass)).toBeLessThan(1e-6);
    const draws = drawFrom(distribution, 40_000);
    const allowed = atPoints(distribution, pointsOf(draws), (x) => inSupport(distribution.support, x));
    expect(allowed.includes(0)).toBe(false);
    expectFit(
      count(draws),
      probabilities.map((p) => p / mass),
    );
  });

  test('its three densities agree in the support, and the log density is −∞ off it', () => {
    const points = typical();
    const logs = atPoints(distribution, points);
    for (const formula of [distribution.logDensityInside, (x) => distribution.densityInside(x).log()]) {
      atPoints(distribution, points, formula).forEach((log, i) => expect(log).toBeCloseTo(logs[i], 9));
    }
    const off = outside(distribution, points[0]);
    expect(atPoints(distribution, off)).toEqual(off.map(() => -Infinity));
  });

  test.each(['wasm', 'reference'])('its gradient agrees with finite differences on %s', async (name) => {
    const given = v.evaluate(distribution.parameters);
    const inputs = Object.fromEntries(
      Object.entries(given).map(([key, { axes }]) => [key, v.input(key, axes)]),
    );
    const x = v.input('x', distribution.eventAxes);
    const value = distribution.withParameters(inputs).logDensityInside(x);
    const moving = Object.entries(inputs).filter(([key]) => distribution.domains[key] !== 'count');
    const continuous = ['real', 'simplex', 'ordered'].includes(distribution.support.kind);
    if (continuous) moving.push(['x', x]);
    const slopes = v.gradient(
      value,
      moving.map(([, each]) => each),
    );
    const outputs = { value, ...Object.fromEntries(moving.map(([key], i) => [key, slopes[i]])) };
    const stages = [[x, ...Object.values(inputs)]];
    const program = v.compile(outputs, { backend: await v.loadBackend(name), stages });
    for (const [key, { values }] of Object.entries(given)) program.input(key).set(values);
    for (const point of typical()) {
      program.input('x').set([point].flat());
      program.run();
      expect(program.output('value')[0]).toBeCloseTo(atPoints(distribution, [point])[0], 8);
      for (const [key, exact] of moving.map(([key]) => [key, program.output(key).slice()])) {
        exact.forEach((wanted, i) => {
          const { slope, scale } = difference(program, program.input(key), i);
          const error = (Math.abs(slope - wanted) * scale) / Math.max(1, Math.abs(wanted) * scale);
          expect(error, `${key}[${i}] at ${point}`).toBeLessThan(1e-5);
        });
      }
    }
    program.dispose();
  });
});
