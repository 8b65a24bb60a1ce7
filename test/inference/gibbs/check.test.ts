import { describe, expect, it } from 'vitest';
import {
  Bernoulli,
  Beta,
  createRandom,
  Dirichlet,
  Flat,
  Gamma,
  GeneralisedInverseGaussian,
  gibbs,
  HalfNormal,
  input,
  InverseGamma,
  logistic,
  model,
  Multinomial,
  Normal,
  OneOf,
  Ordered,
  Poisson,
  sample,
  stack,
  Uniform,
  defineDistribution,
  select,
} from '../../../index.js';
import { wasm } from '../../../dsl/backends/wasm/index.js';
import { createStarter } from '../../../inference/chains/start.js';
import { iceCore, list } from './models.js';

function prepare(built, name, conditional, init = {}) {
  const starts = [createStarter(built, wasm).find(createRandom(1), init)];
  return gibbs(name, { conditional }).prepare(built, starts);
}

describe("the conditional of v in Parnell's model", () => {
  const ofV =
    ({ series = 'd', gapped = false, nudge = 1 } = {}) =>
    (v) =>
      GeneralisedInverseGaussian({
        p: -1,
        a: v.beta
          .mul(gapped ? v.gap : 1)
          .square()
          .add(v.phi.div(v.eta))
          .mul(nudge),
        b: v[series].sub(v.mu.mul(v.gap)).square().add(v.phi.mul(v.eta).mul(v.gap.square())),
      });
  const refusal = /conditional of 'v' disagrees with the joint density.* off by \d/;

  it('passes when it is right', () => expect(prepare(iceCore(40), 'v', ofV())).toHaveLength(1));
  it.each([
    ['the series for its steps', { series: 'o' }],
    ['βΔ for β', { gapped: true }],
    ['an error of one part in 10⁸', { nudge: 1 + 1e-8 }],
  ])('is refused with %s, also from a start that hides it', (_, fault) => {
    expect(() => prepare(iceCore(40), 'v', ofV(fault), { beta: 0 })).toThrow(refusal);
  });
  it('is told from a small misprint in a long core', () => {
    const built = iceCore(10_000);
    expect(prepare(built, 'v', ofV())).toHaveLength(1);
    expect(() => prepare(built, 'v', ofV({ nudge: 1 + 1e-6 }))).toThrow(refusal);
  });
});

describe('rounding is not taken for a fault', () => {
  const random = createRandom(2);
  it('in data far from 0', () => {
    const values = list(2000, () => 1e9 + random.normal());
    const built = model((m) =>
      m.observe('y', Normal(m.sample('x', Flat()), 1.1), values, [m.axis('i', 2000)]),
    )();
    const ofMean = (count) => (v) => Normal(v.y.mean(), 1.1 / Math.sqrt(count));
    expect(prepare(built, 'x', undefined, { x: 1e9 })).toHaveLength(1);
    expect(prepare(built, 'x', ofMean(2000), { x: 1e9 })).toHaveLength(1);
    expect(() => prepare(built, 'x', ofMean(1999), { x: 1e9 })).toThrow(/off by/);
  });

  it('in a regression on powers of the year', () => {
    const built = model((m) => {
      const [i, k] = [m.axis('i', 100), m.axis('k', 3)];
      const year = m.data(
        'year',
        [i],
        list(100, (t) => 1900.3 + t),
      );
      const mean = m
        .sample('x', Flat(), [k])
        .mul(stack(k, [1, year, year.square()]))
        .sum(k);
      m.observe(
        'y',
        Normal(mean, 0.3),
        list(100, (t) => 14 + t * t * 1e-4 + 0.3 * random.normal()),
      );
    })();
    expect(prepare(built, 'x')).toHaveLength(1);
  });

  it('in a probability that rounds to 1', () => {
    const built = model((m) => {
      const i = m.axis('i', 5);
      m.observe('y', Normal(m.sample('x', Bernoulli(0.5), [i]).mul(10), 1), [-3, 5, 7.9, 8.5, 12]);
    })();
    expect(prepare(built, 'x', (v) => Bernoulli(logistic(v.y.mul(10).sub(50))))).toHaveLength(1);
    expect(() => prepare(built, 'x', (v) => Bernoulli(logistic(v.y.mul(10).sub(49))))).toThrow(/off by/);
  });

  it('in a simplex whose sum is a little off', () => {
    const built = model((m) => {
      const over = m.axis('k', 3);
      m.observe('y', Multinomial(m.sample('x', Dirichlet(0.01, { over })), { over }), [500, 0, 0]);
    })();
    expect(prepare(built, 'x', undefined, { x: 0.333333333 })).toHaveLength(1);
  });

  it('at starts from the vaguest priors', async () => {
    const built = model((m) => {
      const [i, k] = [m.axis('i', 6), m.axis('k', 3)];
      const spread = m.sample('spread', InverseGamma({ shape: 1e-3, scale: 1e-3 }));
      const effect = m.sample('effect', Normal(m.sample('mean', Normal(0, 1e3)), spread.sqrt()), [k]);
      const sd = m
        .sample('tau', Gamma({ shape: 1e-3, rate: 1e-3 }))
        .sqrt()
        .reciprocal();
      m.observe('y', Normal(effect.at(k, m.data('g', [i], [0, 0, 1, 1, 2, 2])), sd), [1, 2, 4, 3, 7, 9]);
    })();
    const plan = [gibbs('effect', 'mean'), gibbs('spread', 'tau')];
    const fit = await sample(built, { plan, chains: 12, warmup: 0, draws: 1, warn: false });
    expect(fit.kernels).toHaveLength(3);
  });
});

describe('a wrong support is refused', () => {
  const around = (prior) => model((m) => m.observe('y', Normal(m.sample('x', prior(m)), 0.01), 50))();
  const sd = 1 / Math.hypot(100, 0.01);
  const posterior = (v) => Normal(v.y.mul((100 * sd) ** 2), sd);
  it.each([
    ['a bound that no draw would cross', () => HalfNormal(100), posterior],
    ['an order', (m) => Ordered(Normal(0, 100), { over: m.axis('k', 1) }), posterior],
    ['half the line', () => Normal(0, 100), () => HalfNormal(1)],
    ['whole numbers', () => Normal(0, 100), () => Poisson(50)],
    ['real numbers', () => Poisson(50), posterior],
  ])('%s', (_, prior, conditional) => {
    expect(() => prepare(around(prior), 'x', conditional)).toThrow(
      /conditional of 'x' has the wrong support/,
    );
  });

  it('a missing value, and a range a little short', () => {
    const alone = (prior) => model((m) => m.sample('x', prior))();
    expect(() => prepare(alone(OneOf([1, 2, 7])), 'x', () => OneOf([1, 2]), { x: 1 })).toThrow(/leaves out/);
    expect(() => prepare(alone(Uniform(0, 1)), 'x', () => Uniform(0, 0.9999))).toThrow(/leaves out/);
    expect(prepare(alone(Uniform(0, 1)), 'x', () => Beta(1, 1))).toHaveLength(1);
  });

  it('a bound that the data set', () => {
    const Pareto = defineDistribution({
      name: 'Pareto',
      parameters: { least: 'positive', shape: 'positive' },
      support: ({ least }) => ({ kind: 'real', lower: least }),
      logDensity: (x, { least, shape }) => shape.log().add(least.div(x).log().mul(shape)).sub(x.log()),
      draw: (random, { least, shape }) => least * random.uniform() ** (-1 / shape),
    });
    const built = model((m) =>
      m.observe('y', Uniform(0, m.sample('x', Flat({ lower: 0 }))), [1, 3, 2], [m.axis('i', 3)]),
    )();
    const from = (factor) => (v) => Pareto({ least: v.y.max().mul(factor), shape: 2 });
    expect(prepare(built, 'x', from(1))).toHaveLength(1);
    expect(() => prepare(built, 'x', from(0.9999))).toThrow(/rules out/);
    expect(() => prepare(built, 'x', from(1.0001))).toThrow(/leaves out/);
  });
});

describe('mistakes are named', () => {
  const built = model((m) => {
    const x = m.sample('x', Normal(m.sample('centre', Normal(0, 1)), 1));
    m.sample('count', Poisson(3));
    m.observe('y', Normal(m.derive('twice', x.mul(2)), 1), [1, 2], [m.axis('i', 2)]);
  })();
  it.each([
    [(v) => Normal(v.center, 1), /no variable 'center'. It has: centre, x/],
    [(v) => Normal(v.twice, 1), /'mean' that depends on 'x' itself/],
    [(v) => Normal(v.y, 1), /varies along 'i'/],
    [(v) => v.centre, /must return a distribution/],
    [() => Flat(), /cannot be drawn from/],
    [() => Normal(input('stray'), 1), /'stray'/],
    [
      (v) => Normal(0, select(v.centre.lt(9), -1, 1)),
      /conditional of 'x' cannot be drawn from: Normal's sd is -1/,
    ],
  ])('%s', (conditional, message) => expect(() => prepare(built, 'x', conditional)).toThrow(message));

  it('in the step', () => {
    expect(() => prepare(built, 'count')).toThrow(/too many to list.*metropolis\('count'\)/);
    expect(() => gibbs('x', 'centre', { conditional: () => Flat() })).toThrow(/for one variable/);
    expect(() => gibbs('x', { conditional: Flat() })).toThrow(/is a function/);
  });

  it('in an improper posterior', () => {
    const lone = model((m) => m.observe('y', Normal(0, m.sample('x', Flat({ lower: 0 })).sqrt()), 1))();
    expect(() => prepare(lone, 'x')).toThrow(/conditional of 'x' is improper/);
  });
});
