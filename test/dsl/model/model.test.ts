import { describe, expect, it } from 'vitest';
import {
  axis,
  Bernoulli,
  Binomial,
  createRandom,
  Dirichlet,
  DirichletMultinomial,
  Flat,
  Gamma,
  input,
  model,
  ModelError,
  Normal,
  Poisson,
  Uniform,
} from '../../../index.js';
import { tensorFunction } from '../../../dsl/backends/tfjs/index.js';
import { loadBackend } from '../../../dsl/index.js';

const logNormal = (x, mean, sd) => -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
const sum = (values) => values.reduce((a, b) => a + b, 0);

const regression = model((m, data) => {
  const site = m.axis('site', data.sites);
  const x = m.data('x', [site], data.x);
  const slope = m.sample('slope', Normal(0, 10));
  const noise = m.sample('noise', Gamma({ shape: 2, rate: 1 }));
  m.observe('y', Normal(m.derive('line', slope.mul(x).add(1)), noise), data.y);
});
const data = { sites: ['a', 'b', 'c'], x: [1, 2, 4], y: [3.1, 4.8, 9.3] };
const residuals = (slope) => data.y.map((y, i) => y - 1 - slope * data.x[i]);
const exact = (slope, noise) =>
  logNormal(slope, 0, 10) +
  Math.log(noise) -
  noise +
  sum(residuals(slope).map((r) => logNormal(r, 0, noise)));

describe.each([
  ['reference', 12],
  ['wasm', 12],
  ['tfjs', 4],
])('a model on %s', (name, digits) => {
  it('gives its log density and gradient', async () => {
    const [built, backend] = [regression(data), await loadBackend(name)];
    const point = { slope: 1.5, noise: 0.8 };
    expect(built.logDensity(point, { backend })).toBeCloseTo(exact(1.5, 0.8), digits);
    const { slope, noise } = built.gradient(point, { backend });
    const r = residuals(1.5);
    expect(slope.values[0]).toBeCloseTo(-0.015 + sum(r.map((each, i) => each * data.x[i])) / 0.64, digits);
    expect(noise.values[0]).toBeCloseTo(-2 / 0.8 - 1 + sum(r.map((each) => each ** 2)) / 0.8 ** 3, digits);
  });
});

it('has a joint density that TensorFlow.js can differentiate', async () => {
  const tf = await import('@tensorflow/tfjs-core');
  const built = regression(data);
  const joint = tensorFunction(built.joint);
  const slope = tf.grad((value) => joint({ slope: value, noise: tf.scalar(0.8) }))(tf.scalar(1.5));
  expect(slope.dataSync()[0]).toBeCloseTo(built.gradient({ slope: 1.5, noise: 0.8 }).slope.values[0], 4);
});

it('is −∞ outside a support, also one that moves', () => {
  const built = model((m) => m.observe('y', Uniform(0, m.sample('top', Uniform(0, 10))), 3))();
  expect(built.logDensity({ top: 5 })).toBeCloseTo(-Math.log(50), 12);
  expect(built.logDensity({ top: 2 })).toBe(-Infinity);
  expect(built.logDensity({ top: 11 })).toBe(-Infinity);
});

it('adds factors, and takes observed values from an expression of data', () => {
  const built = model((m) => {
    const time = m.axis('time', 3);
    const mean = m.sample('mean', Flat());
    m.observe('logs', Normal(mean, 2), m.data('raw', [time], [1, 2, 3]).log());
    m.factor('penalty', mean.abs().neg());
  })();
  const expected = sum([1, 2, 3].map((raw) => logNormal(Math.log(raw), -1, 2))) - 1;
  expect(built.logDensity({ mean: -1 })).toBeCloseTo(expected, 12);
  expect(() => built.simulate()).toThrow(/factor 'penalty'/);
});

it('prints itself', () => {
  expect(String(regression(data)).split('\n')).toEqual([
    'axis     site (3)',
    'data     x[site]',
    'sample   slope ~ Normal(mean: 0, sd: 10)',
    'sample   noise ~ Gamma(shape: 2, rate: 1)',
    'derive   line[site] = slope * x + 1',
    'observe  y[site] ~ Normal(mean: line, sd: noise)',
  ]);
  const nested = model((m) => {
    const a = m.sample('a', Normal(0, 1));
    m.derive('b', a.sub(a.sub(1)).div(a.mul(2)).square().neg().exp());
  })();
  expect(String(nested)).toContain('b = exp(-((a - (a - 1)) / (a * 2))^2)');
});

describe('simulation', () => {
  it('has the moments of a gamma mixture of Poissons', () => {
    const count = 40_000;
    const built = model((m) => {
      const rate = m.sample('rate', Gamma({ shape: 3, scale: 2 }), [m.axis('case', count)]);
      const y = m.observe('y', Poisson(rate), 0);
      m.derive('square', y.sub(6).square());
    })();
    const { y, square } = built.simulate({ seed: 5 });
    // The mean is 6, the variance 18 and the fourth central moment 1638.
    expect(Math.abs(sum(y.values) / count - 6)).toBeLessThan(4 * Math.sqrt(18 / count));
    expect(Math.abs(sum(square.values) / count - 18)).toBeLessThan(4 * Math.sqrt((1638 - 18 ** 2) / count));
  });

  it('follows its seed, holds what it is given, and is a point of the model', () => {
    const built = regression(data);
    const draw = built.simulate({ seed: 2, given: { slope: 2 } });
    expect(built.simulate({ seed: createRandom(2), given: { slope: 2 } })).toEqual(draw);
    expect(built.simulate({ seed: 3, given: { slope: 2 } }).y).not.toEqual(draw.y);
    expect([...draw.line.values]).toEqual([3, 5, 9]);
    const { slope, noise } = draw;
    expect(built.logDensity({ slope, noise })).toBeCloseTo(exact(2, noise.values[0]), 10);
  });

  it('keeps the totals of observed counts', () => {
    const built = model((m) => {
      const [site, taxon] = [m.axis('site', 2), m.axis('taxon', 3)];
      m.observe(
        'y',
        DirichletMultinomial(m.data('a', [taxon], 1), { over: taxon }),
        [1, 2, 3, 10, 0, 30],
        [site, taxon],
      );
    })();
    const { values } = built.simulate().y;
    expect([sum(values.slice(0, 3)), sum(values.slice(3))]).toEqual([6, 40]);
  });

  it('names a parameter that is drawn outside its domain, and a prior that is improper', () => {
    const negative = model((m) => m.observe('y', Normal(0, m.sample('sd', Uniform(-2, -1))), 0))();
    expect(() => negative.simulate()).toThrow(/'y': Normal's sd is -1\.\d+, but must be/);
    expect(() => model((m) => m.sample('a', Flat()))().simulate()).toThrow(/Cannot simulate 'a'/);
  });
});

describe('mistakes', () => {
  const n = axis('n', ['p', 'q']);
  const k = axis('k', 2);
  it.each([
    [
      (m) => m.observe('y', Poisson(2), [1, -3], [n]),
      /y\[q\] is -3, but under Poisson it must be a whole number of at least 0\. Correct/,
    ],
    [(m) => m.observe('y', Bernoulli(0.5), [0.5, 1], [n]), /y\[p\] is 0.5/],
    [(m) => m.observe('y', Binomial(m.sample('t', Poisson(3)), 0.5), -1), /y is -1/],
    [
      (m) => m.observe('y', Dirichlet(1, { over: k }), [0.5, 0.5, 0.5, 0.6], [n, k]),
      /y\[q\] is 0.5, 0.6, .* sum to 1/,
    ],
    [(m) => m.observe('y', DirichletMultinomial(1, { over: k }), [1, 2, 3, -4], [n, k]), /y\[q,2\] is -4/],
    [(m) => m.observe('y', Normal(0, 1), [1, 2]), /'y' has 2 values, but its distribution is on no axis/],
    [(m) => m.observe('y', Normal(0, 1), [1, 2, 3], [n]), /y has 3 values, but axis 'n' has length 2/],
    [(m) => m.observe('y', Normal(0, 1), undefined, [n]), /'y' has no values/],
    [(m) => m.observe('y', Normal(0, 1), m.sample('a', Normal(0, 1))), /depend on a sampled variable/],
    [(m) => m.sample('a', Normal(m.data('b', [n], 0), 1), [k]), /'a' is declared on \[k\], but .* along 'n'/],
    [(m) => m.sample('a', Normal(input('b'), 1)), /'a' depends on 'b', which this model does not declare/],
    [(m) => m.sample('a', Normal({ mean: 0, sd: 1 })), /in order, without braces: Normal\(mean, sd\)/],
    [(m) => m.sample('a', Normal(Normal(0, 1), 1)), /got a distribution. Make it a variable/],
    [(m) => m.sample('a', Normal), /'a' needs a distribution/],
    [(m) => m.sample('a', Normal(0, 1), n), /'a' needs a list of axes/],
    [(m) => m.sample('a.b', Normal(0, 1)), /'a.b' cannot name a variable/],
    [(m) => [m.data('a', [], 1), m.sample('a', Normal(0, 1))], /declares 'a' twice/],
    [(m) => m.data('a', [k], 0).at(k, m.data('group', [n], [1, 2])), /group\[q\] is 2, but an index/],
  ])('are named: %#', (declare, message) => {
    expect(model(declare)).toThrow(ModelError);
    expect(model(declare)).toThrow(message);
  });

  it('in a point are named', () => {
    expect(() => regression(data).logDensity({ slope: 1 })).toThrow(/'noise' has no values/);
    expect(() => regression(data).logDensity({ slop: 1 })).toThrow(
      /no sampled variable 'slop'. It has: slope, noise/,
    );
  });
});
