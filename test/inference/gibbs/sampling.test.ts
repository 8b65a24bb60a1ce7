import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  Bernoulli,
  Beta,
  Binomial,
  Categorical,
  Dirichlet,
  Gamma,
  gibbs,
  HalfNormal,
  InverseGamma,
  model,
  Normal,
  nuts,
  OneOf,
  Ordered,
  Poisson,
  positions,
  sample,
  select,
  stack,
  summarise,
} from '../../../index.js';
import { describeShared, readRecords, sharedPath } from '../../shared.js';
import { geweke, GEWEKE_LIMIT } from '../geweke.js';
import { iceCore } from './models.js';

function expectMeans(fit, name, means) {
  const rows = summarise(fit, [name]);
  expect(rows).toHaveLength(means.length);
  rows.forEach(({ mean, mcseMean }, i) => expect(Math.abs(mean - means[i])).toBeLessThan(4.5 * mcseMean));
}

const hidden = model((m) => {
  const time = m.axis('time', 5);
  const state = m.sample('state', OneOf([-1, 0.1, 1], [1, 2, 1]), [time]);
  m.factor(
    'steps',
    state
      .sub(state.shift(time, 1, 0))
      .square()
      .mul(-0.6),
  );
  m.observe('y', Normal(state, 1), [1, 0.5, -2, 0, 1]);
})();

describe.each([
  ['wasm', 4000],
  ['reference', 1000],
  ['tfjs', 100],
])('on %s', (backend, draws) => {
  const run = (built, plan) => sample(built, { plan, backend, chains: 1, warmup: 10, draws, warn: false });

  it('conjugate draws have their closed-form means', async () => {
    const built = model((m) => {
      const [i, k] = [m.axis('i', 3), m.axis('k', 2)];
      const variance = m.sample('variance', InverseGamma({ shape: 5, scale: 4 }));
      const slope = m.sample('slope', Normal(0, variance.sqrt()), [k]);
      m.observe('y', Normal(slope.mul(stack(k, [1, positions(i)])).sum(k), variance.sqrt()), [1, 2, 4]);
      m.observe(
        'label',
        Categorical(m.sample('share', Dirichlet(1, { over: k })), { over: k }),
        [0, 1, 1],
        [i],
      );
    })();
    const fit = await run(built, [gibbs('slope', 'variance', 'share')]);
    // XᵀX + I is [[4, 3], [3, 6]], Xᵀy is [7, 10] and yᵀy is 21.
    expectMeans(fit, 'slope', [12 / 15, 19 / 15]);
    expectMeans(fit, 'variance', [(4 + (21 - 274 / 15) / 2) / 5.5]);
    expectMeans(fit, 'share', [0.4, 0.6]);
  });

  it('a hidden chain has the means of all its paths, in two passes', async () => {
    const fit = await run(hidden, [gibbs('state')]);
    const values = [-1, 0.1, 1];
    const paths = Array.from({ length: 243 }, (_, n) =>
      [0, 1, 2, 3, 4].map((t) => values[Math.floor(n / 3 ** t) % 3]),
    );
    const weights = paths.map((path) =>
      path.reduce(
        (weight, s, t) =>
          weight *
          (s === 0.1 ? 2 : 1) *
          Math.exp(-0.6 * (s - (path[t - 1] ?? 0)) ** 2 - (s - [1, 0.5, -2, 0, 1][t]) ** 2 / 2),
        1,
      ),
    );
    const total = weights.reduce((a, b) => a + b);
    expectMeans(
      fit,
      'state',
      [0, 1, 2, 3, 4].map((t) => paths.reduce((sum, path, n) => sum + (path[t] * weights[n]) / total, 0)),
    );
    expect(fit.kernels[0].evaluations).toBeLessThanOrEqual(1 + 4 * (draws + 10));
  });
});

it("keeps to each element's own bounds, and skips impossible values", async () => {
  const built = model((m) => {
    const i = m.axis('i', 3);
    const trials = m.data('trials', [i], [2, 4, 7]);
    const alive = m.sample('alive', Binomial(trials, 0.5));
    m.observe('dead', Poisson(trials.sub(alive).add(0.5).sqrt()), 1);
    m.observe('seen', Binomial(alive, 0.4), [1, 2, 3]);
  })();
  const fit = await sample(built, { plan: [gibbs('alive')], chains: 2, warmup: 0, draws: 2000, warn: false });
  const choose = (n, r) => (r === 0 ? 1 : (choose(n - 1, r - 1) * n) / r);
  const means = [
    [2, 1],
    [4, 2],
    [7, 3],
  ].map(([n, seen]) => {
    let [sum, total] = [0, 0];
    for (let a = seen; a <= n; a++) {
      const rate = Math.sqrt(n - a + 0.5);
      const weight = choose(n, a) * choose(a, seen) * 0.6 ** a * rate * Math.exp(-rate);
      [sum, total] = [sum + a * weight, total + weight];
    }
    return sum / total;
  });
  expectMeans(fit, 'alive', means);
  expect(Math.max(...fit.kernels[0].statistics.failures.values)).toBe(0);
});

it('gives the same draws on one worker and on two', async () => {
  const plan = [gibbs('mu', 'beta'), gibbs('eta', 'phi', 'v')];
  for (const [built, steps] of [
    [iceCore(5), plan],
    [hidden, [gibbs('state')]],
  ]) {
    const run = (workers) =>
      sample(built, { plan: steps, workers, chains: 2, warmup: 0, draws: 20, warn: false });
    expect((await run(2)).logDensity.values).toEqual((await run(1)).logDensity.values);
  }
});

describe('the joint-distribution test', () => {
  const mixture = model((m) => {
    const [i, k] = [m.axis('i', 3), m.axis('k', 2)];
    const label = m.sample('label', Categorical(m.sample('share', Dirichlet(2, { over: k })), { over: k }), [
      i,
    ]);
    const mean = m.sample('mean', Normal(0, 1), [k]);
    const variance = m.sample('variance', InverseGamma({ shape: 3, scale: 3 }), [k]);
    m.observe('y', Normal(mean.at(k, label), variance.at(k, label).sqrt()), 0);
  })();
  const switching = model((m) => {
    const time = m.axis('time', 4);
    const state = m.sample('state', Bernoulli(m.sample('chance', Beta(2, 3))), [time]);
    const rate = m.sample('rate', Gamma({ shape: 3, rate: 2 }));
    m.observe('y', Poisson(rate.mul(select(state.eq(state.shift(time, 1, 0)), 0.5, 2))), 1);
  })();
  const written = (v) => Beta(v.state.sum().add(2), v.state.not().sum().add(3));
  it.each([
    ['normal, inverse gamma, Dirichlet and labels', mixture, [gibbs('label', 'share', 'mean', 'variance')]],
    ['a normal block, gamma and GIG', iceCore(3), [gibbs('mu', 'beta'), gibbs('eta', 'phi', 'v')]],
    ['beta and a chain of states', switching, [gibbs('state', 'chance', 'rate')]],
    ['a written conditional', switching, [gibbs('state', 'rate'), gibbs('chance', { conditional: written })]],
  ])('passes with %s', (_, built, plan) => {
    expect(geweke(built, plan, { warmup: 0 }).worst).toBeLessThan(GEWEKE_LIMIT);
  });
});

describeShared('posteriordb with explicit states', () => {
  const mixture = model((m, { N, y }) => {
    const [n, k] = [m.axis('n', N), m.axis('k', 2)];
    const mu = m.sample('mu', Ordered(Normal(0, 2), { over: k }));
    const sigma = m.sample('sigma', HalfNormal(2), [k]);
    const z = m.sample('z', Bernoulli(m.sample('theta', Beta(5, 5))), [n]).not();
    m.observe('y', Normal(mu.at(k, z), sigma.at(k, z)), y);
  });
  const markov = model((m, { N, y }) => {
    const [t, k] = [m.axis('t', N), m.axis('k', 2)];
    const rows = ['theta1', 'theta2'].map((name) => m.sample(name, Dirichlet(1, { over: k })));
    const mu = m.sample('mu', Ordered(Normal(m.data('centre', [k], [3, 10]), 1), { over: k, lower: 0 }));
    const z = m.sample('z', Categorical(1, { over: k }), [t]);
    const step = Categorical(select(z.shift(t, 1, 0), rows[1], rows[0]), { over: k }).logDensity(z);
    m.factor('transitions', select(positions(t).gt(0), step, 0));
    m.observe('y', Normal(mu.at(k, z), 1), y);
  });
  it.each([
    ['low_dim_gauss_mix', mixture, [gibbs('z', 'theta'), nuts('mu', 'sigma')], ['mu', 'sigma', 'theta']],
    ['hmm_example', markov, [gibbs('z', 'theta1', 'theta2'), nuts('mu')], ['theta1', 'theta2', 'mu']],
  ])('%s', async (name, declared, plan, record) => {
    const data = JSON.parse(readFileSync(sharedPath(`data/posteriordb/${name}/data.json`), 'utf8'));
    const rows = summarise(await sample(declared(data), { plan, record, warmup: 400, warn: false }));
    for (const reference of readRecords(`data/posteriordb/${name}/reference.csv`)) {
      const { mean, sd, mcseMean, rhat } = rows.find(({ parameter }) => parameter === reference.parameter);
      expect(Math.abs(mean - reference.mean) / Math.hypot(mcseMean, reference.mcse_mean)).toBeLessThan(4);
      expect(Math.abs(sd / reference.sd - 1)).toBeLessThan(0.1);
      expect(rhat).toBeLessThanOrEqual(1.01);
    }
  });
});
