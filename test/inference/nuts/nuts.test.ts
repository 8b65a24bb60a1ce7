import { describe, expect, it } from 'vitest';
import { wasm } from '../../../dsl/backends/wasm/index.js';
import {
  Bernoulli,
  Beta,
  createRandom,
  Dirichlet,
  Gamma,
  gibbs,
  HalfCauchy,
  mcseMean,
  metropolis,
  model,
  Multinomial,
  Normal,
  nuts,
  Ordered,
  Poisson,
  positions,
  restoreRandom,
  sample,
  summarise,
  Uniform,
} from '../../../index.js';
import { createPlace } from '../../../inference/kernels/nuts/integrator.js';
import { nutsKernel } from '../../../inference/kernels/nuts/kernel.js';
import { createMetric } from '../../../inference/kernels/nuts/metric.js';
import { createTrajectory } from '../../../inference/kernels/nuts/trajectory.js';
import { diagonalMass } from '../../../inference/adaptation/inverse-mass.js';
import { range } from '../../dsl/backends/harness.js';
import { geweke, GEWEKE_LIMIT } from '../geweke.js';

const run = (built, step, options) => sample(built, { plan: [step].flat(), warn: false, ...options });
const statistic = (fit, name) => fit.kernels.at(-1).statistics[name].values;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Checks a scalar's mean and variance, each against its own Monte Carlo error. */
function expectMoments(fit, name, centre, variance) {
  const { values } = fit.get(name);
  for (const [of, expected] of [
    [values, centre],
    [values.map((value) => (value - centre) ** 2), variance],
  ]) {
    const chains = range(fit.chains, (c) => of.subarray(c * fit.draws, (c + 1) * fit.draws));
    expect(Math.abs(mean(of) - expected) / mcseMean(chains), name).toBeLessThan(4.5);
  }
}

/** The posterior is Gamma(shape 7, rate 3). */
const rate = model((m) => m.observe('y', Poisson(m.sample('rate', Gamma({ shape: 3, rate: 2 }))), 4))();

/** Standard normals whose mean is then measured precisely: one narrow direction. */
const pinned = model((m, size) => {
  const x = m.sample('x', Normal(0, 1), [m.axis('i', size)]);
  m.observe('y', Normal(m.derive('total', x.sum().div(Math.sqrt(size))), 0.01), 0);
  m.derive('contrast', x.at(x.axes[0], 0).sub(x.at(x.axes[0], 1)));
});

describe('a transition', () => {
  // From exact draws, one transition must give exact draws, even at a step size with large energy errors.
  it.each([
    { stepSize: 0.9, minDepth: 0, maxDepth: 10 },
    { stepSize: 0.5, minDepth: 4, maxDepth: 10 },
    { stepSize: 0.7, minDepth: 2, maxDepth: 10 },
    { stepSize: 0.2, minDepth: 0, maxDepth: 3 },
  ])('keeps a skewed density with %j', (pace) => {
    const random = createRandom(1);
    // The log of an exponential draw, and a normal with sd 3.
    const logDensity = ([x, y], gradient) => (
      gradient.set([1 - Math.exp(x), -y / 9]),
      x - Math.exp(x) - (y * y) / 18
    );
    const metric = createMetric(diagonalMass(Float64Array.of(1, 1)));
    const [trajectory, place] = [createTrajectory({ target: { logDensity }, metric }, 2), createPlace(2)];
    const count = 40_000;
    const rows = range(count, () => {
      place.position.set([Math.log(random.exponential()), 3 * random.normal()]);
      place.logDensity = logDensity(place.position, place.gradient);
      place.acceleration.set(place.gradient);
      const [before] = place.position;
      trajectory(place, pace, random);
      const [x, y] = place.position;
      return [
        Math.exp(x) - 1,
        (x + 0.5772156649) / 1.2825,
        ((y / 3) ** 2 - 1) / Math.SQRT2,
        Number(x !== before),
      ];
    });
    const means = range(4, (k) => mean(rows.map((row) => row[k])));
    expect(means.pop()).toBeGreaterThan(0.7);
    for (const each of means) expect(Math.abs(each) * Math.sqrt(count)).toBeLessThan(4.5);
  });
});

describe('the joint distribution', () => {
  const positive = Gamma({ shape: 3, rate: 2 });
  const built = model((m) => {
    const part = m.axis('part', 3);
    const on = m.sample('on', Bernoulli(0.4));
    m.observe('y1', Poisson(m.sample('rate', positive).add(on)), 1);
    m.observe('y2', Bernoulli(m.sample('chance', Beta(2, 3))), 1);
    m.observe('y3', Normal(m.sample('below', Uniform(0, m.sample('top', positive))), 1), 0);
    m.observe('y4', Normal(m.sample('cuts', Ordered(Normal(0, 1), { over: part })), 2), 0);
    m.observe('y5', Multinomial(m.sample('shares', Dirichlet(2, { over: part })), { over: part }), 1);
  })();
  const names = ['rate', 'chance', 'top', 'below', 'cuts', 'shares'];

  it.each([
    ['the diagonal metric', [gibbs('on'), nuts(...names, { metric: 'diagonal' })]],
    ['the dense metric', [gibbs('on'), nuts(...names, { metric: 'dense' })]],
    [
      'another kernel on a bound',
      [gibbs('on'), metropolis('top'), nuts(...names.filter((n) => n !== 'top'))],
    ],
  ])('is kept with %s', (_, plan) => {
    const { worst, where } = geweke(built, plan);
    expect(worst, where).toBeLessThan(GEWEKE_LIMIT);
  });

  it('is lost without the Jacobians', () => {
    // No warm-up, in which the chain would drift off into what is now an improper density.
    const plan = [gibbs('on'), nuts(...names, { maxDepth: 4 })];
    const { z } = geweke(built, plan, { dropJacobians: true, warmup: 0 });
    for (const name of ['rate', 'chance * chance', 'cuts[1] * cuts[3]', 'shares[1] * shares[1]'])
      expect(Math.abs(z[name]), name).toBeGreaterThan(GEWEKE_LIMIT);
  });
});

describe('sampling', () => {
  it.each(['wasm', 'reference', 'tfjs'])('recovers one unknown on %s', async (backend) => {
    const fit = await run(rate, nuts('rate'), {
      backend,
      chains: 2,
      warmup: 60,
      draws: backend === 'tfjs' ? 150 : 2000,
    });
    expectMoments(fit, 'rate', 7 / 3, 7 / 9);
  });

  it.each([0, 1, 10, 14])('has a fixed step size after a warm-up of %d', async (warmup) => {
    const fit = await run(rate, nuts('rate'), { warmup, chains: 1, draws: 4000 });
    expect(new Set(statistic(fit, 'stepsize')).size).toBe(1);
    expectMoments(fit, 'rate', 7 / 3, 7 / 9);
  });

  it.each([
    ['auto', 100],
    ['low-rank', 150],
    ['dense', 40],
  ])('corrects a narrow direction with the %s metric', async (metric, size) => {
    const [fit, plain] = await Promise.all(
      [metric, 'diagonal'].map((name) =>
        run(pinned(size), nuts('x', { metric: name }), { chains: 1, warmup: 400, draws: 600 }),
      ),
    );
    expectMoments(fit, 'total', 0, 1 / 10_001);
    expectMoments(fit, 'contrast', 0, 2);
    expect(mean(statistic(fit, 'n_leapfrog'))).toBeLessThan(mean(statistic(plain, 'n_leapfrog')) / 3);
  });

  it('takes 100,000 unknowns of different scales', async () => {
    const built = model((m) => {
      const sd = positions(m.axis('i', 100_000)).div(1000).add(1);
      m.derive('spread', m.sample('x', Normal(0, sd)).div(sd).square().mean());
    })();
    const fit = await run(built, nuts('x'), { chains: 1, warmup: 25, draws: 4, record: ['spread'] });
    expect(new Set(fit.get('spread').values).size).toBeGreaterThan(1);
    for (const each of fit.get('spread').values)
      expect(Math.abs(each - 1)).toBeLessThan(4.5 * Math.sqrt(2e-5));
  });

  it('meets its target acceptance, and reports energies and the depth limit', async () => {
    const fit = await run(pinned(20), nuts('x', { targetAcceptance: 0.95 }));
    expect(Math.abs(mean(statistic(fit, 'accept_stat')) - 0.95)).toBeLessThan(0.02);
    expect(mean(statistic(fit, 'saturated'))).toBe(0);
    // The kinetic energy has a mean of ½ per dimension. The energy omits the constant of the density.
    const kinetic = statistic(fit, 'energy').map((energy, i) => energy + fit.logDensity.values[i]);
    const constant = 10.5 * Math.log(2 * Math.PI) + Math.log(0.01);
    expect(Math.abs(mean(kinetic) + constant - 10)).toBeLessThan(0.5);

    const short = await run(pinned(20), nuts('x', { metric: 'diagonal', maxDepth: 2 }), { chains: 1 });
    expect(Math.max(...statistic(short, 'n_leapfrog'))).toBe(3);
    expect(mean(statistic(short, 'saturated'))).toBeGreaterThan(0.5);
  });

  it('reports divergences in a funnel, and raises only a target that was not given', async () => {
    const funnel = model((m) => m.sample('x', Normal(0, m.sample('sd', HalfCauchy(1))), [m.axis('i', 5)]))();
    const fixed = await run(funnel, nuts('sd', 'x', { targetAcceptance: 0.5 }), { chains: 2 });
    expect(mean(statistic(fixed, 'divergent'))).toBeGreaterThan(0);
    const walled = model((m) => m.factor('wall', m.sample('x', Normal(0, 1)).add(1).sqrt().mul(1e-9)))();
    const [chosen, given] = await Promise.all(
      [{}, { targetAcceptance: 0.8 }].map((options) => run(walled, nuts('x', options))),
    );
    expect(mean(statistic(chosen, 'stepsize'))).toBeLessThan(mean(statistic(given, 'stepsize')) / 2);
    // A normal cut off below −1, beyond which the density is NaN.
    expectMoments(given, 'x', 0.2876, 0.62969);
    expect(summarise(given)[0].q05).toBeGreaterThan(-1);
  });

  it('goes on byte for byte from a copy of its state', () => {
    const [{ spec }] = nuts('x').prepare(pinned(30), []);
    const open = (x) => ({ x, kernel: nutsKernel(spec, { values: { x }, backend: wasm }) });
    function advance({ kernel }, state, random, from, to) {
      for (let iteration = from; iteration < to; iteration++)
        kernel.step(state, { random, iteration, warmup: 200 }, new Float64Array(7));
    }
    const [first, random] = [open(new Float64Array(30).fill(0.1)), createRandom(1)];
    const state = first.kernel.init({ random, iteration: 0, warmup: 200 });
    advance(first, state, random, 0, 90);
    const second = open(first.x.slice());
    advance(second, structuredClone(state), restoreRandom(random.state()), 90, 220);
    advance(first, state, random, 90, 220);
    expect(second.x).toEqual(first.x);
  });
});

describe('mistakes', () => {
  it('names a discrete variable, with the cure', async () => {
    const built = model((m) => m.sample('n', Poisson(3)))();
    await expect(run(built, nuts('n'))).rejects.toThrow(/'n', which is discrete.*gibbs\('n'\)/);
  });

  it('names the element whose gradient is not finite', async () => {
    const built = model((m) => {
      m.sample('a', Normal(0, 1));
      m.factor('cusp', m.sample('x', Normal(0, 1), [m.axis('taxon', ['oak', 'elm'])]).sqrt());
    })();
    await expect(run(built, nuts('a', 'x'), { init: { x: [1, 0] } })).rejects.toThrow(/x\[elm\] is Infinity/);
  });

  it.each([
    [{ targetAcceptance: 80 }, /'targetAcceptance' is 80.*between 0 and 1/],
    [{ maxDepth: 0 }, /'maxDepth' is 0/],
    [{ metric: 'diag' }, /'diag'.*diagonal/],
  ])('refuses %j', (options, message) => expect(() => nuts('x', options)).toThrow(message));

  it('refuses a dense metric that is too large', async () => {
    await expect(run(pinned(3000), nuts('x', { metric: 'dense' }))).rejects.toThrow(/3000.*low-rank/);
  });
});
