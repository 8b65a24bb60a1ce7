import { describe, expect, it } from 'vitest';
import {
  Bernoulli,
  Beta,
  Binomial,
  Categorical,
  constant,
  Dirichlet,
  evaluate,
  Exponential,
  Flat,
  Gamma,
  GeneralisedInverseGaussian,
  gibbs,
  HalfNormal,
  InverseGamma,
  InverseGaussian,
  LogNormal,
  model,
  Multinomial,
  MultivariateNormal,
  NegativeBinomial,
  Normal,
  Ordered,
  Poisson,
  positions,
  sample,
  scan,
  stack,
  StudentT,
  Uniform,
} from '../../../index.js';
import { findConditional } from '../../../inference/kernels/gibbs/find.js';
import { expectClose } from '../../dsl/backends/harness.js';
import { iceCore } from './models.js';

const Y = [0.5, 2, 1.5, 3];
const COUNTS = [1, 0, 4, 2];
const FLAGS = [1, 0, 1, 1];
const gamma = Gamma({ shape: 2, rate: 3 });
const inverseGamma = InverseGamma({ shape: 2, scale: 3 });

/** A model of `x`, with the axes and data that the cases share. */
const modelOf = (declare) =>
  model((m) => {
    const [i, j, k, l] = [m.axis('i', 4), m.axis('j', 4), m.axis('k', 3), m.axis('l', 3)];
    declare({
      m,
      i,
      j,
      k,
      l,
      w: m.data('w', [i], [1, 2, 0.5, 4]),
      g: m.data('g', [i], [0, 2, 2, 0]),
      x: (prior, axes) => m.sample('x', prior, axes),
      y: (likelihood, values = Y) => m.observe('y', likelihood, values, [i]),
      label: () => m.sample('z', Categorical(1, { over: k }), [i]),
      kernel: positions(i).sub(positions(j)).abs().neg().exp(),
    });
  })();

const checked = (built, ...names) => {
  const starts = [1, 2].map((seed) =>
    Object.fromEntries(Object.entries(built.simulate({ seed })).map(([name, { values }]) => [name, values])),
  );
  return gibbs(...names).prepare(built, starts);
};

describe('a rule gives the textbook parameters', () => {
  it.each([
    [
      'normal mean',
      ({ x, y }) => y(Normal(x(Normal(1, 0.5)), 2)),
      'Normal',
      { mean: [5.75 / 5], sd: [5 ** -0.5] },
    ],
    ['flat prior', ({ x, y }) => y(Normal(x(Flat()), 2)), 'Normal', { mean: [1.75], sd: [1] }],
    [
      'group means, one without data',
      ({ x, y, k, g }) => y(Normal(x(Normal(0, 1), [k]).at(k, g), 1)),
      'Normal',
      { mean: [3.5 / 3, 0, 3.5 / 3], sd: [3 ** -0.5, 1, 3 ** -0.5] },
    ],
    [
      'precision',
      ({ x, y }) => y(Normal(1, x(gamma).sqrt().reciprocal())),
      'Gamma',
      { shape: [4], rate: [5.75] },
    ],
    [
      'variance',
      ({ x, y }) => y(Normal(1, x(inverseGamma).sqrt())),
      'InverseGamma',
      { shape: [4], scale: [5.75] },
    ],
    [
      'variance, flat',
      ({ x, y }) => y(Normal(1, x(Flat({ lower: 0 })).pow(0.5))),
      'InverseGamma',
      { shape: [1], scale: [2.75] },
    ],
    [
      'rate with exposures',
      ({ x, y, w }) => y(Poisson(x(gamma).mul(w)), COUNTS),
      'Gamma',
      { shape: [9], rate: [10.5] },
    ],
    [
      'rate of huge counts',
      ({ x, y }) => y(Poisson(x(gamma)), 1e6),
      'Gamma',
      { shape: [4e6 + 2], rate: [7] },
    ],
    [
      'waiting times',
      ({ x, y }) => y(Exponential({ rate: x(Exponential({ rate: 2 })) })),
      'Gamma',
      { shape: [5], rate: [9] },
    ],
    [
      'gamma scale',
      ({ x, y }) => y(Gamma({ shape: 2, scale: x(inverseGamma) })),
      'InverseGamma',
      { shape: [10], scale: [10] },
    ],
    ['coin', ({ x, y }) => y(Bernoulli(x(Beta(1, 2))), FLAGS), 'Beta', { a: [4], b: [3] }],
    [
      'complement',
      ({ x, y }) => y(Bernoulli(x(Uniform(0, 1)).neg().add(1)), FLAGS),
      'Beta',
      { a: [2], b: [4] },
    ],
    ['many trials', ({ x, y }) => y(Binomial(1e5, x(Beta(2, 2))), COUNTS), 'Beta', { a: [9], b: [4e5 - 5] }],
    [
      'labels',
      ({ x, y, k }) => y(Categorical(x(Dirichlet(1, { over: k })), { over: k }), [0, 2, 2, 2]),
      'Dirichlet',
      { concentration: [2, 1, 4] },
    ],
    [
      'counts',
      ({ m, x, i }) => m.observe('y', Multinomial(x(Dirichlet(0.5, { over: i })), { over: i }), COUNTS),
      'Dirichlet',
      { concentration: [1.5, 0.5, 4.5, 2.5] },
    ],
    [
      'inverse Gaussian variance',
      ({ x, y }) => y(Normal(1, x(InverseGaussian({ mean: 2, shape: 3 })).sqrt())),
      'GeneralisedInverseGaussian',
      { p: [-2.5], a: [0.75], b: [8.5] },
    ],
    [
      'GIG rate',
      ({ x, y }) => y(Poisson(x(GeneralisedInverseGaussian({ p: 1, a: 2, b: 3 }))), COUNTS),
      'GeneralisedInverseGaussian',
      { p: [8], a: [10], b: [3] },
    ],
    // The normal equations: 4 a + 7.5 b = 7 and 7.5 a + 21.25 b = 17.25.
    [
      'least squares',
      ({ m, x, y, w }) => {
        const c = m.axis('c', 2);
        y(
          Normal(
            x(Flat(), [c])
              .mul(stack(c, [1, w]))
              .sum(c),
            1,
          ),
        );
      },
      'MultivariateNormal',
      { mean: [19.375 / 28.75, 16.5 / 28.75], precisionCholesky: [2, 0, 3.75, Math.sqrt(7.1875)] },
    ],
  ])('%s', async (_, declare, family, expected) => {
    const built = modelOf(declare);
    const { distribution } = findConditional(built, ['x']).build();
    expect(distribution.name).toBe(family);
    const found = evaluate(distribution.parameters);
    for (const [key, values] of Object.entries(expected)) expectClose(found[key].values, values, 1e-12);
    await sample(built, { plan: [gibbs('x')], chains: 1, warmup: 0, draws: 1, warn: false });
  });
});

describe('a rule agrees with the joint density', () => {
  it.each([
    ['mixture means', 'Normal', ({ x, y, k, label }) => y(Normal(x(Normal(0, 2), [k]).at(k, label()), 1))],
    [
      'mixture variances',
      'InverseGamma',
      ({ x, y, k, label }) => y(Normal(0, x(inverseGamma, [k]).sqrt().at(k, label()))),
    ],
    [
      'gamma variances, one without data',
      'GeneralisedInverseGaussian',
      ({ x, y, k, g }) => y(Normal(0, x(gamma, [k]).at(k, g).sqrt())),
    ],
    [
      'one of stacked variances',
      'InverseGamma',
      ({ m, x, y, k, label }) =>
        y(
          Normal(
            0,
            stack(k, [1, x(inverseGamma), m.sample('other', gamma)])
              .at(k, label())
              .sqrt(),
          ),
        ),
    ],
    [
      'rate of a gamma of unknown shape',
      'Gamma',
      ({ m, x, y }) => y(Gamma({ shape: m.sample('shape', gamma), rate: x(gamma) })),
    ],
    ['mean of logs', 'Normal', ({ x, y }) => y(LogNormal({ meanlog: x(Normal(0, 1)), sdlog: 1 }))],
    ['beta of unknown size', 'Beta', ({ m, x, y }) => y(Bernoulli(x(Beta(m.sample('a', gamma), 1))), FLAGS)],
    [
      'scale of a covariance',
      'InverseGamma',
      ({ x, y, i, j, kernel }) =>
        y(MultivariateNormal({ mean: 1, covariance: kernel.mul(x(inverseGamma)) }, { row: i, column: j })),
    ],
    [
      'scale of a precision',
      'Gamma',
      ({ x, y, i, j, kernel }) =>
        y(MultivariateNormal({ mean: 1, precision: kernel.mul(x(gamma)) }, { row: i, column: j })),
    ],
    [
      'correlated prior',
      'MultivariateNormal',
      ({ x, y, i, j, w, kernel }) =>
        y(Normal(x(MultivariateNormal({ mean: w, covariance: kernel }, { row: i, column: j })), w)),
    ],
    [
      'correlated errors',
      'MultivariateNormal',
      ({ x, y, i, j, w, kernel }) =>
        y(
          MultivariateNormal(
            { mean: x(Normal(0, 1), [i]).mul(w), covariance: kernel },
            { row: i, column: j },
          ),
        ),
    ],
    [
      'differences',
      'TridiagonalNormal',
      ({ x, y, i }) => {
        const level = x(Normal(0, 1), [i]);
        y(Normal(level.sub(level.shift(i, 1, 0)), 1));
      },
    ],
    [
      'a linear recursion',
      'MultivariateNormal',
      ({ x, y, i }) => {
        const shock = x(Normal(0, 1), [i]);
        y(
          Normal(
            scan(i, 0, (last) => last.mul(0.7).add(shock)),
            1,
          ),
        );
      },
    ],
    [
      'rows of a transition matrix',
      'Dirichlet',
      ({ x, y, k, l, label }) =>
        y(Categorical(x(Dirichlet(1, { over: l }), [k, l]).at(k, label()), { over: l }), [0, 1, 1, 2]),
    ],
    [
      'vague priors',
      'Gamma',
      ({ m, x, y }) =>
        y(Normal(m.sample('mean', Normal(0, 1e6)), x(Gamma({ shape: 0.1, rate: 1e-3 })).pow(-0.5))),
    ],
  ])('%s', (_, family, declare) => {
    expect(checked(modelOf(declare), 'x')[0].spec.distribution.name).toBe(family);
  });

  it('draws a regression for each group apart, whatever the order of the axes', () => {
    const built = modelOf(({ m, x, i, j, k, w }) => {
      const slope = x(Normal(0, 1), [k, j])
        .mul(w.pow(positions(k)))
        .sum(k);
      m.observe('y', Normal(slope.add(m.sample('level', Normal(0, 2), [j])), 1), 0.7, [i, j]);
    });
    const [{ spec }] = checked(built, 'x', 'level');
    expect(spec.axes.map(({ size }) => size)).toEqual([4, 4]);
  });

  it("finds every conditional of Parnell's model", () => {
    const moves = [
      ['mu', 'beta'],
      ['eta', 'phi', 'v'],
    ].flatMap((names) => checked(iceCore(30), ...names));
    expect(moves.map(({ variables, spec }) => [String(variables), spec.distribution.name])).toEqual([
      ['mu,beta', 'MultivariateNormal'],
      ['eta', 'GeneralisedInverseGaussian'],
      ['phi', 'Gamma'],
      ['v', 'GeneralisedInverseGaussian'],
    ]);
    expect(findConditional(iceCore(30), ['v']).description).toBe(
      'inverse Gaussian prior with normal likelihood',
    );
  });
});

describe('the rules decline', () => {
  const both = (value, use) => use(value);
  it.each([
    ['a scaled weight', ({ x, y }) => y(Bernoulli(x(Beta(2, 2)).mul(0.5)), FLAGS)],
    ['a weight scaled by data', ({ x, y, w }) => y(Binomial(5, x(Beta(2, 2)).mul(w.div(4))), COUNTS)],
    ['a squared weight', ({ x, y }) => y(Bernoulli(x(Beta(2, 2)).square()), FLAGS)],
    ['a weight on part of the unit interval', ({ x, y }) => y(Bernoulli(x(Uniform(0, 0.9))), FLAGS)],
    [
      'a slice of a Dirichlet',
      ({ m, x, y, k }) => {
        const two = m.axis('two', 2);
        y(Categorical(x(Dirichlet(2, { over: k })).at(k, positions(two)), { over: two }), FLAGS);
      },
    ],
    [
      'a Dirichlet with a repeated element',
      ({ x, y, k }) =>
        y(Categorical(x(Dirichlet(2, { over: k })).at(k, constant([k], [0, 1, 1])), { over: k }), FLAGS),
    ],
    [
      'one element of a Dirichlet',
      ({ x, y, k }) => y(Bernoulli(x(Dirichlet(2, { over: k })).at(k, 0)), FLAGS),
    ],
    [
      'a reweighted Dirichlet',
      ({ x, y, k }) =>
        y(Categorical(x(Dirichlet(2, { over: k })).mul(positions(k).add(1)), { over: k }), FLAGS),
    ],
    [
      'a Dirichlet read across its rows',
      ({ m, x, k, l }) =>
        m.observe('y', Categorical(x(Dirichlet(2, { over: l }), [k, l]), { over: k }), 1, [l]),
    ],
    [
      'a mean that also enters the variance',
      ({ x, y }) => y(both(x(Normal(0, 1)), (a) => Normal(a, a.square().add(1).sqrt()))),
    ],
    ['a mean that is also the sd', ({ x, y }) => y(both(x(gamma), (a) => Normal(a, a)))],
    ['the root of a square', ({ x, y }) => y(Normal(x(Normal(0, 1)).square().sqrt(), 1))],
    ['a gamma prior on an sd', ({ x, y }) => y(Normal(0, x(gamma)))],
    ['a variance with a nugget', ({ x, y }) => y(Normal(0, x(inverseGamma).add(1e-9).sqrt()))],
    ['a rate with a background', ({ x, y }) => y(Poisson(x(gamma).add(0.1)), COUNTS)],
    ['a sum of rates', ({ x, y, k }) => y(Poisson(x(gamma, [k]).sum(k)), COUNTS)],
    [
      'a product of neighbours',
      ({ x, y, i }) =>
        y(
          both(x(gamma, [i]), (a) => Poisson(a.mul(a.shift(i, 1, 1)))),
          COUNTS,
        ),
    ],
    ['a shape', ({ x, y }) => y(Gamma({ shape: x(gamma), rate: 1 }))],
    ['a negative binomial mean', ({ x, y }) => y(NegativeBinomial({ size: 2, mean: x(gamma) }), COUNTS)],
    ['a curved mean', ({ x, y }) => y(Normal(x(Normal(0, 1)).exp(), 1))],
    ['a mean that is linear only in part', ({ x, y }) => y(Normal(x(Normal(0, 1)).minimum(1e6), 1))],
    [
      'a recursion that multiplies',
      ({ x, y, i }) =>
        y(
          both(x(Normal(0, 1)), (a) =>
            Normal(
              scan(i, 1, (last) => last.mul(a)),
              1,
            ),
          ),
        ),
    ],
    ['heavy tails', ({ x, y }) => y(StudentT({ df: 4, location: x(Normal(0, 1)), scale: 1 }))],
    ['a truncated mean', ({ x, y }) => y(Normal(x(HalfNormal(1)), 1))],
    ['ordered means', ({ x, y, k, g }) => y(Normal(x(Ordered(Normal(0, 1), { over: k })).at(k, g), 1))],
    ['a bound of the data', ({ x, y }) => y(Uniform(0, x(inverseGamma)))],
    ['a further factor', ({ m, x }) => m.factor('penalty', x(Normal(0, 1)).abs().neg())],
    ['a hidden derivative', ({ x, y }) => y(Normal(x(Normal(0, 1)).detach(), 1))],
  ])('%s', (_, declare) => {
    const built = modelOf(declare);
    expect(findConditional(built, ['x'])).toBeUndefined();
    expect(() => gibbs('x').prepare(built, [])).toThrow(/cannot draw 'x'.*nuts\('x'\)/);
  });

  it('a product of two normals as a block, and then draws them in turn', () => {
    const built = modelOf(({ m, x, y }) => y(Normal(x(Normal(0, 1)).mul(m.sample('b', Normal(0, 1))), 1)));
    expect(findConditional(built, ['x', 'b'])).toBeUndefined();
    expect(checked(built, 'b', 'x').map(({ variables }) => variables)).toEqual([['b'], ['x']]);
  });
});
