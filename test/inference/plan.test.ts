import { describe, expect, it } from 'vitest';
import bummer from '../../examples/bummer-benchmark.js';
import {
  Bernoulli,
  defaultPlan,
  Flat,
  Gamma,
  gibbs,
  HalfCauchy,
  HurdleExponential,
  model,
  Normal,
  nuts,
  Poisson,
  printPlan,
  sample,
  select,
  summarise,
  Uniform,
} from '../../index.js';
import { describeShared, itSlowly, readRecords, sharedPath } from '../shared.js';
import { readFileSync } from 'node:fs';

const mixed = model((m) => {
  const point = m.axis('point', 3);
  const outlier = m.sample('outlier', Bernoulli(0.1), [point]);
  const count = m.sample('count', Poisson(4));
  const mean = m.sample('mean', Normal(count, 1));
  m.observe('y', Normal(mean, select(outlier, 5, m.sample('noise', HalfCauchy(1)))), [3, 4, 12]);
})();
const labels = (plan) => plan.map(({ kernel, variables }) => `${kernel}(${variables})`).join(' ');

describe('the default plan', () => {
  it('gives each kind of unknown its kernel, with a reason', () => {
    expect(labels(defaultPlan(mixed))).toBe('gibbs(outlier) metropolis(count) nuts(mean,noise)');
    expect(labels(defaultPlan(mixed, 'gibbs'))).toBe(
      'gibbs(outlier) metropolis(count) gibbs(mean) nuts(noise)',
    );
    expect(printPlan(defaultPlan(mixed)).split('\n')[0]).toMatch(
      /^gibbs\(outlier\) +discrete: each of its 2 values/,
    );
  });

  it('draws a lone conjugate unknown exactly', () => {
    const counts = model((m) => m.observe('y', Poisson(m.sample('rate', Gamma({ shape: 2, rate: 1 }))), 3))();
    expect(labels(defaultPlan(counts))).toBe('gibbs(rate)');
  });

  it.each(['gibbs', 'metropolis', 'tmcmc'])('agrees with that of %s', async (sampler) => {
    const run = async (plan) => summarise(await sample(mixed, { plan, warn: false }));
    const [ours, theirs] = [await run(defaultPlan(mixed)), await run(defaultPlan(mixed, sampler))];
    // The noise has no variance, so its mean has no standard error.
    for (const [i, row] of ours.slice(0, -1).entries()) {
      expect(Math.abs(row.mean - theirs[i].mean), row.parameter).toBeLessThan(
        4.5 * Math.hypot(row.mcseMean, theirs[i].mcseMean),
      );
    }
  });
});

it('names what is wrong with a plan', async () => {
  await expect(sample(mixed, { plan: defaultPlan(mixed, 'nuts') })).rejects.toThrow(/cannot move 'outlier'/);
  await expect(sample(mixed, { plan: [gibbs('outlier'), nuts('mean', 'noise')] })).rejects.toThrow(
    /leaves out 'count'/,
  );
  await expect(sample(mixed, { plan: [nuts('y')] })).rejects.toThrow(/'y' is not an unknown/);
  expect(() => defaultPlan(mixed, 'hmc')).toThrow(/Choose one of: auto/);
  const hurdle = model((m) => m.sample('h', HurdleExponential({ presence: 0.5, mean: 1 })))();
  expect(() => defaultPlan(hurdle)).toThrow(/No kernel can move 'h'/);
});

describe('a start', () => {
  const tank = (prior) =>
    model((m) => m.observe('y', Uniform(0, m.sample('top', prior)), [1, 9], [m.axis('tank', ['a', 'b'])]))();
  const short = { warmup: 50, draws: 20, warn: false };

  it('is tried again until the data allow it', async () => {
    expect(Math.min(...(await sample(tank(Uniform(0, 10)), short)).get('top').values)).toBeGreaterThanOrEqual(
      9,
    );
  });

  it('says which term failed, and takes given values', async () => {
    await expect(sample(tank(Uniform(2, 3)), short)).rejects.toThrow(
      /None of 200 draws.*y\[b\] = 9 is -Infinity/,
    );
    await expect(sample(tank(Flat({ lower: 0, upper: 10 })), { init: { top: 5 } })).rejects.toThrow(
      /values given.*y\[b\]/,
    );
    expect((await sample(tank(Uniform(0, 9.001)), { ...short, init: () => ({ top: 9.0005 }) })).chains).toBe(
      4,
    );
  });
});

it('keeps every thin-th iteration of the variables that are asked for', async () => {
  const settings = { chains: 1, warmup: 20, warn: false };
  const all = await sample(mixed, { ...settings, draws: 9 });
  const thinned = await sample(mixed, { ...settings, draws: 3, thin: 3, record: ['mean'] });
  expect(thinned.names).toEqual(['mean']);
  expect(thinned.get('mean').values).toEqual(all.get('mean').values.filter((_, i) => i % 3 === 2));
  const last = Object.fromEntries(
    all.names.map((name) => [name, all.get(name).values.slice(name === 'outlier' ? -3 : -1)]),
  );
  expect(all.logDensity.values[8]).toBeCloseTo(mixed.logDensity(last), 10);
});

describeShared('the Bummer benchmark', () => {
  const load = () => JSON.parse(readFileSync(sharedPath('reference/bummer-imbrie-kipp/data.json'), 'utf8'));

  it('has its check value', () => {
    const point = { alpha: 10, beta: load().beta_mean, gamma: 10, x_core: 25 };
    expect(Math.abs(bummer(load()).logDensity(point) + 13761.115293583 + 531.211697308)).toBeLessThan(1e-6);
  });

  itSlowly("has Stan's posterior with the default settings", async () => {
    const rows = summarise(await sample(bummer(load()), { workers: 2 }));
    readRecords('reference/bummer-imbrie-kipp/reference.csv').forEach(
      ({ parameter, mean, sd, mcse, q05, q95 }) => {
        const row = rows.find((each) => each.parameter === parameter);
        expect(Math.abs(row.mean - mean), parameter).toBeLessThan(4.5 * Math.hypot(row.mcseMean, mcse));
        // Some peaks have such long tails that two runs of Stan differ by over 20% in their sds. Their widths are steady.
        const spread = parameter.startsWith('alpha')
          ? Math.log(row.q95 / row.q05) / Math.log(q95 / q05)
          : row.sd / sd;
        expect(Math.abs(spread - 1), parameter).toBeLessThan(0.2);
      },
    );
  });
});
