import { describe, expect, test } from 'vitest';
import { logBesselK } from '../../../dsl/distributions/bessel.js';
import { lgamma } from '../../../dsl/graph/special.js';
import { topologicalOrder } from '../../../dsl/graph/traverse.js';
import * as v from '../../../dsl/index.js';
import { evenly, expectDistribution } from '../random/goodness-of-fit.js';
import { atPoints, drawFrom, inRows } from './draws.js';

const [site, over] = [v.axis('site', 2), v.axis('taxon', 3)];
const three = (...values) => v.constant([over], values);
const numbers = (value, inputs) => Array.from(v.evaluate({ value }, { inputs }).value.values);
const close = (values) => values.map((value) => expect.closeTo(value, 11));

describe('shape 0.001', () => {
  // Far below 1, P(X < x) is x^shape times a constant, for a gamma and for a Dirichlet's component alike.
  const edges = evenly(-700, -20, 35);

  test('gamma draws are positive, with the right log', () => {
    const [shape, rate] = [0.001, 1e-30];
    const gamma = v.Gamma({ shape, rate });
    const draws = drawFrom(gamma, 100_000);
    expect(atPoints(gamma, draws).every(Number.isFinite)).toBe(true);
    const cdf = (t) => Math.exp(shape * (t + Math.log(rate)) - lgamma(shape + 1));
    expectDistribution(draws.map(Math.log), edges, cdf);
  });

  test.each([[[0.001, 0.001, 0.001]], [[0.001, 0.004, 2]]])('Dirichlet draws of %j likewise', (alpha) => {
    const dirichlet = v.Dirichlet(three(...alpha), { over });
    const draws = inRows(drawFrom(dirichlet, 50_000), 3);
    expect(atPoints(dirichlet, draws).every(Number.isFinite)).toBe(true);
    const sum = alpha[0] + alpha[1] + alpha[2];
    alpha.slice(0, 2).forEach((a, i) => {
      const cdf = (t) => Math.exp(a * t + lgamma(sum) - lgamma(a + 1) - lgamma(sum - a));
      expectDistribution(
        draws.map((draw) => Math.log(draw[i])),
        edges,
        cdf,
      );
    });
  });

  test.each([
    ['Beta', v.Beta(0.001, 0.001)],
    ['InverseGamma', v.InverseGamma({ shape: 0.001, scale: 0.001 })],
    ['NegativeBinomial', v.NegativeBinomial({ size: 0.001, mean: 3 })],
    ['StudentT', v.StudentT({ df: 0.001, location: 0, scale: 100 })],
  ])('%s draws have a finite log density', (_, distribution) => {
    expect(atPoints(distribution, drawFrom(distribution, 5000)).every(Number.isFinite)).toBe(true);
  });
});

test('log Bessel K agrees with its closed forms', () => {
  for (const z of [1e-16, 1e-9, 1e-3, 0.7, 25, 1e4, 1e9]) {
    const half = 0.5 * Math.log(Math.PI / (2 * z)) - z;
    const known = [
      [0.5, half],
      [-1.5, half + Math.log1p(1 / z)],
      [2.5, half + Math.log1p(3 / z + 3 / z ** 2)],
    ];
    if (z <= 1e-9) known.push([0, Math.log(-Math.log(z / 2) - 0.5772156649015329)], [1, -Math.log(z)]);
    for (const [order, wanted] of known) {
      const [got] = numbers(logBesselK(v.expr(order), v.expr(z)));
      expect(Math.abs(got - wanted) / Math.max(1, Math.abs(wanted))).toBeLessThan(1e-12);
    }
  }
});

describe('HurdleExponential', () => {
  const given = { presence: 0.4, upper: 100, detection: 0.001, floor: { below: 1e-4, density: 2 ** -23 } };

  test.each([
    [0, 30, 0.6],
    [0.0009, 30, 0.6],
    [0.001, 30, (0.4 * Math.exp(-0.001 / 30)) / (30 * (1 - Math.exp(-100 / 30)))],
    [12, 1e9, (0.4 * Math.exp(-12 / 1e9)) / (100 - 5e-6)],
    [12, 9e-5, 2 ** -23],
    [12, 0, 2 ** -23],
    [0, 0, 0.6],
  ])('at %s with mean %s', (x, mean, wanted) => {
    const hurdle = v.HurdleExponential({ ...given, mean });
    expect(numbers(hurdle.logDensity(x))).toEqual(close([Math.log(wanted)]));
    expect(numbers(hurdle.densityInside(v.expr(x)).div(wanted))).toEqual(close([1]));
  });
});

describe('counts along an axis', () => {
  test('a concentration of 0 adds nothing for a count of 0, and rules out any other', () => {
    const counts = v.DirichletMultinomial(three(1, 0, 1), { over });
    expect(
      atPoints(counts, [
        [3, 0, 1],
        [3, 1, 0],
      ]),
    ).toEqual([expect.closeTo(-Math.log(5), 12), -Infinity]);
    const drawn = inRows(drawFrom(counts.withParameters({ ...counts.parameters, total: v.expr(7) }), 200), 3);
    expect(drawn.every(([a, b, c]) => b === 0 && a + c === 7)).toBe(true);
  });

  test('concentrations that have all underflowed give −∞, not NaN', () => {
    const value = v.DirichletMultinomial(v.input('alpha', [over]), { over }).logDensity(three(1, 0, 2));
    expect(numbers(value, { alpha: 0 })).toEqual([-Infinity]);
  });

  test('drawing needs a whole total', () => {
    expect(v.Multinomial(1, { over }).hasGenerator).toBe(false);
    expect(() => drawFrom(v.Multinomial(1, { over }), 1)).toThrow(/total: 100/);
    expect(() => drawFrom(v.Multinomial(1, { over, total: 9.5 }), 1)).toThrow(/total is 9.5/);
    expect(drawFrom(v.Multinomial(three(0, 1, 0), { over, total: 100 - 1e-12 }), 1)).toEqual(
      Float64Array.of(0, 100, 0),
    );
  });
});

test('Categorical counts from 0, has its own probabilities in each row, and may lie along its own axis', () => {
  const rows = v.Categorical(v.constant([site, over], [0.2, 0.3, 0.5, 0, 1, 3]), { over });
  expect(rows.axes).toEqual([site]);
  expect(numbers(rows.logDensity(v.constant([site], [0, 2])).exp())).toEqual(close([0.2, 0.75]));
  expect(numbers(rows.logDensity(3))).toEqual([-Infinity, -Infinity]);

  const last = v.Categorical(three(0, 0, 1), { over });
  const out = new Float64Array(3);
  last.generator([over], v.evaluate(last.parameters))(v.createRandom(1), out);
  expect([...out]).toEqual([2, 2, 2]);
});

test('an even OneOf has a plain constant for its log density', () => {
  expect(v.OneOf([1, 2, 4, 8]).logDensityInside(v.input('x')).node).toMatchObject({
    op: 'constant',
    values: Float64Array.of(-Math.log(4)),
  });
});

test("Flat's density stays 1 as a bound moves, and Uniform's does not", () => {
  const [upper, x] = [v.input('upper', [over]), v.expr(0.3)];
  const inputs = { upper: [0.2, 0.5, 0.8] };
  expect(numbers(v.Flat({ lower: 0, upper }).logDensity(x), inputs)).toEqual([-Infinity, 0, 0]);
  expect(numbers(v.Uniform(0, upper).logDensity(x).exp(), inputs)).toEqual(close([0, 2, 1.25]));
  expect(() => drawFrom(v.Flat(), 1)).toThrow(/improper/);
  expect(
    atPoints(v.Ordered(v.Flat({ lower: 0 }), { over }), [
      [1, 2, 3],
      [-1, 2, 3],
      [1, 3, 2],
    ]),
  ).toEqual([0, -Infinity, -Infinity]);
});

test('a multivariate normal is the same by covariance, precision or factor, in either order of axes', () => {
  const [column, row] = [v.axis('column', 3), v.axis('row', 3)];
  const matrix = (...values) => v.constant([row, column], values);
  // A random walk with unit steps.
  const forms = [
    { covariance: matrix(1, 1, 1, 1, 2, 2, 1, 2, 3) },
    { precision: matrix(2, -1, 0, -1, 2, -1, 0, -1, 1) },
    { cholesky: matrix(1, 0, 0, 1, 1, 0, 1, 1, 1) },
  ];
  for (const form of forms) {
    const walk = v.MultivariateNormal({ mean: 1, ...form }, { row, column });
    expect(atPoints(walk, [[2, 0, 3]])).toEqual(close([-0.5 * (1 + 4 + 9) - 1.5 * Math.log(2 * Math.PI)]));
    const squares = inRows(drawFrom(walk, 20_000), 3).map(([a, b, c]) => (a - 1) ** 2 + (c - b) ** 2);
    expectDistribution(squares, evenly(0.25, 10, 40), (x) => -Math.expm1(-x / 2));
  }
});

test('shapes and counts known to be small do not pay for the careful forms', () => {
  const logs = (value) => topologicalOrder([value.node]).filter(({ fn }) => fn === 'log').length;
  expect(logs(v.Gamma({ shape: 9, rate: v.input('rate') }).logDensityInside(v.input('x')))).toBe(2);
  expect(logs(v.Poisson(v.input('rate')).logDensityInside(three(0, 5, 900)))).toBe(1);
});
