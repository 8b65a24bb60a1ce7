import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { wasm } from '../../dsl/backends/wasm/index.js';
import eightSchools from '../../examples/posteriordb/eight_schools.js';
import kidiq from '../../examples/posteriordb/kidiq.js';
import {
  Binomial,
  createRandom,
  Dirichlet,
  Gamma,
  metropolis,
  model,
  Multinomial,
  Normal,
  OneOf,
  Poisson,
  restoreRandom,
  sample,
  summarise,
  tmcmc,
} from '../../index.js';
import { KERNELS } from '../../inference/kernels/index.js';
import { metropolisPlan } from '../../inference/kernels/metropolis/plan.js';
import { tmcmcPlan } from '../../inference/kernels/tmcmc/plan.js';
import { describeShared, readRecords, sharedPath } from '../shared.js';

const namesOf = (built) => built.variables.filter(({ kind }) => kind === 'sampled').map(({ name }) => name);
const run = (built, plan, options) => sample(built, { plan, warn: false, ...options });
const total = (fit, statistic) =>
  fit.kernels[0].statistics[statistic].values.reduce((sum, each) => sum + each);
const acceptance = (fit) => total(fit, 'accept_stat') / (fit.chains * fit.draws);
const normals = (sds) =>
  model((m) => m.sample('x', Normal(0, m.data('sd', [m.axis('k', sds.length)], sds))))();
const spread = (count, decades) =>
  Array.from({ length: count }, (_, i) => 10 ** (decades * (i / (count - 1) - 0.5)));

function expectMeans(fit, means) {
  const rows = summarise(fit);
  for (const [name, exact] of Object.entries(means)) {
    const { mean, mcseMean } = rows.find(({ parameter }) => parameter === name);
    expect(Math.abs(mean - exact) / mcseMean, name).toBeLessThan(4.5);
  }
}

describeShared('the references', () => {
  it.each([
    ['Metropolis', 'eight_schools', metropolisPlan, eightSchools],
    ['Metropolis', 'kidiq', metropolisPlan, kidiq],
    ['TMCMC', 'eight_schools', tmcmcPlan, eightSchools],
    ['TMCMC', 'kidiq', tmcmcPlan, kidiq],
  ])('%s alone recovers %s', async (_, name, planOf, declared) => {
    const built = declared(
      JSON.parse(readFileSync(sharedPath(`data/posteriordb/${name}/data.json`), 'utf8')),
    );
    const rows = summarise(await run(built, planOf(built, namesOf(built))));
    for (const { parameter, mean, sd, mcse_mean } of readRecords(`data/posteriordb/${name}/reference.csv`)) {
      const ours = rows.find((row) => row.parameter === parameter);
      expect(Math.abs(ours.mean - mean) / Math.hypot(ours.mcseMean, mcse_mean), parameter).toBeLessThan(4);
      expect(Math.abs(ours.sd / sd - 1), parameter).toBeLessThan(0.1);
      expect(ours.rhat, parameter).toBeLessThanOrEqual(1.01);
    }
  });
});

describe('on independent normals', () => {
  // With a step of length r sds, the acceptance rate is 2Φ(−r/2). A half-normal r of scale s gives (2/π) atan(2/s).
  it.each([
    ['an element', metropolis('x', { scale: 2.42 }), (2 / Math.PI) * Math.atan(2 / 2.42)],
    ['TMCMC', tmcmc('x', { scale: 2.426 / 5 }), (2 / Math.PI) * Math.atan(2 / 2.426)],
    [
      'a shift',
      { ...tmcmc('x', { scale: 0.2, shift: true }), auxiliary: false },
      (2 / Math.PI) * Math.atan(2),
    ],
  ])('a fixed scale is accepted as often as theory says: %s', async (_, step, rate) => {
    const fit = await run(normals(Array(25).fill(1)), [step], { warmup: 500, draws: 5000, record: [] });
    expect(Math.abs(acceptance(fit) - rate)).toBeLessThan(0.02);
  });

  it.each([
    ['elements', metropolis('x'), 0.44],
    ['a block', metropolis('x', { block: true, repeat: 20 }), 0.234],
    ['a block without a covariance', metropolis('x', { block: true, covariance: false, repeat: 20 }), 0.234],
    ['TMCMC', tmcmc('x', { repeat: 20 }), 0.439],
    ['separate elements', tmcmc('x', { separately: true }), 0.44],
  ])('warm-up finds the best rate, and sds from 0.001 to 1000: %s', async (_, step, rate) => {
    const sds = spread(10, 6);
    const fit = await run(normals(sds), [step], { draws: 2000, init: { x: 0.01 } });
    expect(Math.abs(acceptance(fit) - rate)).toBeLessThan(0.03);
    summarise(fit).forEach(({ sd, essBulk }, i) => {
      expect(essBulk).toBeGreaterThan(500);
      expect(Math.abs(sd / sds[i] - 1)).toBeLessThan(0.1);
    });
  });

  it.each([
    ['elements', metropolis('x')],
    ['groups', tmcmc('x', { separately: true })],
    ['a written proposal', metropolis('x', { proposal: (v) => Normal(v.x, 2.42) })],
  ])('a thousand are accepted apart in one evaluation: %s', async (_, step) => {
    const fit = await run(normals(Array(1000).fill(1)), [step], { chains: 1, warmup: 100, draws: 20 });
    expect(fit.kernels[0].evaluations).toBe(121);
    expect(Math.abs(acceptance(fit) - 0.44)).toBeLessThan(0.03);
  });

  it.each([metropolisPlan, tmcmcPlan])(
    '%o copes with more coordinates than one block can',
    async (planOf) => {
      const built = normals(spread(60, 2));
      const fit = await run(built, planOf(built, ['x']), { warmup: 200, draws: 200 });
      expectMeans(fit, { 'x[1]': 0, 'x[60]': 0 });
      expect(Math.min(...summarise(fit).map(({ essBulk }) => essBulk))).toBeGreaterThan(200);
    },
  );
});

it('moves an element of TMCMC by ± one number, and a shift by the same number', async () => {
  const steps = async (step) => {
    const { values } = (await run(normals([1, 1, 1]), [step], { chains: 1, warmup: 0, draws: 200 })).get('x');
    const all = Array.from({ length: 199 }, (_, t) =>
      [0, 1, 2].map((i) => values[3 * t + 3 + i] - values[3 * t + i]),
    );
    return new Set(
      all.filter(([a]) => a !== 0).map(([a, b, c]) => `${(b / a).toFixed(6)} ${(c / a).toFixed(6)}`),
    );
  };
  const [up, down] = ['1.000000', '-1.000000'];
  expect(await steps(tmcmc('x', { scale: 1 }))).toEqual(
    new Set([up, down].flatMap((b) => [`${b} ${up}`, `${b} ${down}`])),
  );
  expect(await steps({ ...tmcmc('x', { shift: true }), auxiliary: false })).toEqual(new Set([`${up} ${up}`]));
});

it('tunes whole-number steps to a wide posterior', async () => {
  const built = model((m) => m.observe('seen', Binomial(m.sample('n', Poisson(1e6)), 0.5), 500_000))();
  const fit = await run(built, [metropolis('n')]);
  expectMeans(fit, { n: 1e6 });
  expect(fit.get('n').values.every(Number.isInteger)).toBe(true);
  expect(Math.abs(summarise(fit)[0].sd / Math.sqrt(5e5) - 1)).toBeLessThan(0.12);
});

describe.each(['wasm', 'reference', 'tfjs'])('on %s', (backend) => {
  // The posterior is Gamma(5, 2) and Gamma(2, 2).
  const rates = model((m) =>
    m.observe('y', Poisson(m.sample('x', Gamma({ shape: 2, rate: 1 }), [m.axis('k', 2)])), [3, 0]),
  )();
  const brief = { backend, chains: 1, warmup: 100, draws: 500 };
  it.each([
    ['elements', [metropolis('x')]],
    ['a block', [metropolis('x', { block: true })]],
    [
      'a proposal',
      [metropolis('x', { proposal: (v) => Gamma({ shape: 2, rate: v.x.sqrt().reciprocal() }) })],
    ],
    ['TMCMC with a shift', [tmcmc('x'), tmcmc('x', { shift: true })]],
  ])('finds a conjugate posterior: %s', async (_, plan) => {
    const fit = await run(rates, plan, brief);
    expectMeans(fit, { 'x[1]': 2.5, 'x[2]': 1 });
    expect(acceptance(fit)).toBeGreaterThan(0.05);
  });

  it('moves discrete variables, and a simplex by a proposal', async () => {
    const built = model((m) => {
      const over = m.axis('part', 3);
      m.sample('shares', Dirichlet(m.data('weights', [over], [1, 2, 3]), { over }));
      m.sample('level', OneOf([0.1, 0.2, 0.6]));
      m.sample('n', Poisson(3));
    })();
    const exact = metropolis('shares', {
      proposal: (v) => Dirichlet(v.weights, { over: built.axis('part') }),
    });
    const fit = await run(built, [exact, metropolis('level', 'n')], { ...brief, draws: 300 });
    expect(acceptance(fit)).toBeCloseTo(1, 4);
    expectMeans(fit, { 'shares[3]': 0.5, level: 0.3, n: 3 });
  });
});

describe.each([
  ['elements', metropolis('x')],
  ['a block', metropolis('x', { block: true })],
  ['TMCMC', tmcmc('x')],
  ['a proposal', metropolis('x', { proposal: (v) => Normal(v.x, 1) })],
])('the state of %s', (_, step) => {
  const built = model((m) => m.sample('x', Gamma({ shape: 2, rate: 1 }), [m.axis('k', 3)]))();
  function open(values) {
    const [{ kernel, spec }] = step.prepare(built, [values]);
    return KERNELS[kernel](spec, { values, backend: wasm });
  }
  function advance(kernel, state, moment, steps) {
    for (let i = 0; i < steps; i++, moment.iteration++) kernel.step(state, moment, new Float64Array(2));
  }

  it.each([0, 1, 10, 300])('resumes exactly, and is fixed after a warm-up of %d', (warmup) => {
    const values = { x: Float64Array.of(1, 2, 3) };
    const [kernel, moment] = [open(values), { random: createRandom(1), iteration: 0, warmup }];
    const state = kernel.init(moment);
    const half = warmup >> 1;
    advance(kernel, state, moment, half);
    const [savedValues, savedState] = structuredClone([values, state]);
    const later = { ...moment, random: restoreRandom(moment.random.state()) };

    advance(kernel, state, moment, warmup - half);
    const tuned = structuredClone({ ...state, position: undefined });
    advance(kernel, state, moment, 100);
    expect({ ...state, position: undefined }).toEqual(tuned);
    advance(open(savedValues), savedState, later, warmup - half + 100);
    expect([savedValues, savedState]).toEqual([values, state]);
    expect([...values.x]).not.toEqual([1, 2, 3]);
  });

  it('starts afresh for a chain that begins where the last one ended', () => {
    function chain(kernel) {
      const moment = { random: createRandom(1), iteration: 0, warmup: 0 };
      advance(kernel, kernel.init(moment), moment, 20);
    }
    const values = { x: Float64Array.of(1, 2, 3) };
    const used = open(values);
    chain(used);
    const copy = structuredClone(values);
    chain(used);
    chain(open(copy));
    expect(values).toEqual(copy);
  });
});

it('rejects and counts a NaN, but not a proposal outside the support', async () => {
  const declared = model((m, prior) => m.observe('y', Normal(0, m.sample('x', prior)), 0.5));
  for (const step of [metropolis('x'), tmcmc('x')]) {
    const fit = await run(declared(Normal(0, 1)), [step], { warmup: 100, draws: 200 });
    expect(total(fit, 'failures')).toBeGreaterThan(0);
    expect(Math.min(...fit.get('x').values)).toBeGreaterThan(0);
  }
  const plan = [metropolis('x', { proposal: (v) => Normal(v.x, 3) })];
  expect(total(await run(declared(Gamma({ shape: 2, rate: 1 })), plan), 'failures')).toBe(0);
});

describe('a mistake', () => {
  const over = model((m) => void m.axis('part', 3))().axis('part');
  const built = model((m) => {
    m.sample('x', Normal(0, 1));
    m.sample('n', Poisson(2));
    m.sample('shares', Dirichlet(1, { over }));
    m.sample('counts', Multinomial(1 / 3, { over, total: 4 }));
  })();
  const propose = (name, proposal) => () => metropolis(name, { proposal });
  it.each([
    [() => tmcmc('x', 'n'), /continuous variables only, but 'n' is Poisson.*metropolis\('n'\)/],
    [() => metropolis('n', { block: true }), /continuous variables only, but 'n'/],
    [() => metropolis('counts'), /no random walk for 'counts'/],
    [() => metropolis('x', { scale: 0 }), /'scale' is 0, but must be a positive number/],
    [() => metropolis('x', { separately: true }), /Add block: true/],
    [() => tmcmc('x', { shift: 'yes' }), /must be true or false/],
    [() => tmcmc('x', { scale: 1, covariance: true }), /both 'scale' and 'covariance'/],
    [() => metropolis('x', 'n', { proposal: () => Normal(0, 1) }), /for one variable/],
    [propose('x', Normal(0, 1)), /must be a function/],
    [propose('x', (v) => v.x), /must return a distribution/],
    [propose('x', (v) => Normal(v.y, 1)), /no variable 'y'. It has: x, n/],
    [propose('x', (v) => Normal(v.shares, 1)), /varies along 'part'/],
    [propose('n', (v) => Normal(v.n, 1)), /but 'n' is a whole number/],
    [propose('shares', (v) => Normal(v.shares, 1)), /sum to 1/],
    [propose('x', (v) => Normal(0, v.x)), /fails at the start: Normal's sd is -1/],
  ])('is named: %#', (make, message) => {
    const start = { x: Float64Array.of(-1) };
    expect(() => make().prepare(built, [start])).toThrow(message);
  });

  it('is named when a shift is all that moves a variable', async () => {
    await expect(run(normals([1, 1]), [tmcmc('x', { shift: true })])).rejects.toThrow(
      /cannot reach every value of 'x'/,
    );
  });
});
