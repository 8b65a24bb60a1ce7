import { describe, expect, it } from 'vitest';
import {
  Bernoulli,
  compareSamplers,
  cut,
  gibbs,
  InputError,
  metropolis,
  model,
  Normal,
  sample,
  summarise,
} from '../../index.js';
import { workClock } from '../work-clock.js';

/** The posterior of mu is normal, with mean `y` / 2 and variance `sd`² / 2. */
const conjugate = model((m, { y, sd = 1 }) => {
  m.observe('y', Normal(m.sample('mu', Normal(0, sd)), sd), y);
});
const target = conjugate({ y: 2 });
const exact = { name: 'exact', plan: [gibbs('mu')] };
const walk = { name: 'walk', plan: [metropolis('mu', { scale: 1.7 })] };
const crawl = { name: 'crawl', plan: [metropolis('mu', { scale: 0.005 })] };
const lasting = (draws, ...contenders) =>
  contenders.map((each) => ({ ...each, length: { warmup: 50, draws, thin: 1 } }));

async function compare(built, contenders, options = {}) {
  const warnings = [];
  const { clock = workClock() } = options;
  const settings = { seconds: 1, seeds: 2, chains: 2, warn: (message) => warnings.push(message) };
  const result = await compareSamplers(built, contenders, { ...settings, ...options, clock });
  return { ...result, ...Object.fromEntries(result.plans.map((plan) => [plan.name, plan])), warnings };
}

describe('the budget', () => {
  it('buys each plan the same time, however dear its iterations', async () => {
    const dear = { name: 'dear', plan: [metropolis('mu', { repeat: 10 })] };
    const { plans, warnings } = await compare(target, [walk, dear, { name: 'nuts', plan: 'nuts' }]);
    for (const { runs, length } of plans) {
      for (const { cpuSeconds } of runs) expect(Math.abs(Math.log(cpuSeconds))).toBeLessThan(Math.log(1.3));
      expect(length.warmup).toBe(length.draws * length.thin);
    }
    expect(plans[0].length.draws).toBeGreaterThan(4 * plans[1].length.draws);
    expect(warnings).toEqual([]);
  });

  it('keeps a given warm-up, thins to the most draws, and says that ESS is then a lower bound', async () => {
    const result = await compare(target, [{ ...walk, thin: 3 }], { warmup: 10, draws: 150, seeds: 1 });
    const { warmup, draws, thin } = result.walk.length;
    expect([warmup, thin % 3]).toEqual([10, 0]);
    expect(draws).toBeLessThanOrEqual(150);
    expect(result.walk.figures.cpuSeconds).toBeGreaterThan(0.8);
    expect(result.warnings).toEqual([expect.stringContaining('its ESS is a lower bound')]);
  });

  it('pays for annealing, and leaves out a plan that cannot', async () => {
    const annealed = (name, iterations) => ({
      ...walk,
      name,
      anneal: { terms: ['y'], stages: 2, iterations },
    });
    const { plans } = await compare(target, [walk, annealed('some', 600), annealed('long', 4000)], {
      seeds: 1,
    });
    expect(plans[1].length.draws).toBeLessThan(0.9 * plans[0].length.draws);
    expect(Math.abs(plans[1].figures.cpuSeconds - 1)).toBeLessThan(0.1);
    expect(plans[2]).toMatchObject({ status: 'not run', reason: expect.stringContaining('over the budget') });
  });

  it('is met by a plan whose iterations get cheaper', async () => {
    const work = workClock();
    let begun = 0;
    const init = (chain) => ((begun = chain === 0 ? work() : begun), {});
    let [seconds, last] = [0, 0];
    function clock() {
      const cost = (until) => Math.max(0, until - begun) ** 0.6;
      [seconds, last] = [seconds + cost(work()) - cost(last), work()];
      return seconds;
    }
    const { plans } = await compare(target, [{ ...walk, init }], { clock, seeds: 1 });
    expect(Math.abs(Math.log(plans[0].figures.cpuSeconds))).toBeLessThan(Math.log(1.25));
  });

  it('warns when even the shortest run overspends', async () => {
    const heavy = { name: 'heavy', plan: [metropolis('mu', { repeat: 1000 })] };
    const { warnings } = await compare(target, [heavy], { seeds: 1 });
    expect(warnings).toEqual([expect.stringMatching(/'heavy' took .* where the budget is 1/)]);
  });
});

describe('the figures', () => {
  it('are those of theory, and rank by ESS per second', async () => {
    const result = await compare(target, lasting(3000, walk, exact));
    expect([result.exact.rank, result.walk.rank]).toEqual([1, 2]);
    expect(result.exact.figures.acceptance).toBeNaN();
    expect(Math.abs(result.exact.figures.jump - 2)).toBeLessThan(0.15);
    expect(Math.abs(result.exact.figures.leastEss / 6000 - 1)).toBeLessThan(0.15);
    // The closed form for a normal walk on one normal.
    const rate = (2 / Math.PI) * Math.atan((2 * Math.SQRT1_2) / 1.7);
    expect(Math.abs(result.walk.figures.acceptance - rate)).toBeLessThan(0.02);
    expect(result.agreement).toMatchObject([{ plans: ['walk', 'exact'], agree: true }]);
  });

  it('come from a run that its seed repeats', async () => {
    const clock = workClock();
    const { plans } = await compare(target, lasting(500, walk), { clock });
    const [{ seed, figures, cpuSeconds }, other] = plans[0].runs;
    const again = await sample(target, { plan: walk.plan, ...plans[0].length, chains: 2, seed, warn: false });
    const [{ essBulk, rhat }] = summarise(again);
    expect(figures).toMatchObject({
      worstRhat: rhat,
      leastEssPerSecond: essBulk / cpuSeconds,
      leastEssPerEvaluation: essBulk / again.kernels[0].evaluations,
    });
    expect(other.seed).not.toBe(seed);
    const beside = await compare(target, lasting(500, exact, walk), { clock });
    expect(beside.walk.runs[0].seed).toBe(seed);
  });
});

describe('a plan has no rank', () => {
  it('if it has not converged, and then its agreement is unknown', async () => {
    const result = await compare(target, lasting(500, crawl, exact));
    expect(result.crawl).toMatchObject({ status: 'not converged', reason: expect.stringContaining('R-hat') });
    expect([result.crawl.rank, result.exact.rank]).toEqual([undefined, 1]);
    expect(result.crawl.figures.jump).toBeLessThan(0.001);
    expect(result.agreement[0].agree).toBeUndefined();
  });

  it('if it never moves, or is too short to judge', async () => {
    const stuck = { name: 'stuck', plan: [metropolis('mu', { scale: 1e12 })], init: { mu: 1 } };
    const { plans } = await compare(target, [...lasting(200, stuck), ...lasting(1, exact)], { seeds: 1 });
    expect(plans.map(({ rank }) => rank)).toEqual([undefined, undefined]);
    expect(plans[0].reason).toBe('no quantity ever changed');
    expect(plans[1].reason).toContain('too few to judge');
  });

  it('if each seed settles, but in another mode', async () => {
    const twoModes = model((m) => m.observe('y', Normal(m.sample('mu', Normal(0, 10)).square(), 1), 25))();
    let starts = 0;
    const init = () => ({ mu: starts++ < 2 ? 5 : -5 });
    const { plans } = await compare(twoModes, lasting(500, { name: 'nuts', plan: 'nuts', init }), {});
    expect(plans[0].runs.map(({ fault }) => fault)).toEqual([undefined, undefined]);
    expect(plans[0].rank).toBeUndefined();
    expect(plans[0].reason).toContain('its seeds disagree: the mean of mu');
  });

  it('if it does not suit the model, and the others go on', async () => {
    const discrete = model((m) => m.observe('y', Normal(m.sample('z', Bernoulli(0.5)), 1), 1))();
    const { plans } = await compare(discrete, lasting(500, { name: 'nuts', plan: 'nuts' }, { name: 'auto' }));
    expect(plans).toMatchObject([
      { status: 'not run', reason: expect.stringContaining("'z'") },
      { status: 'converged', rank: 1 },
    ]);
  });
});

it.each([
  ['mean', { y: 2.3 }],
  ['spread', { y: 2, sd: 1.2 }],
])('posteriors that differ in their %s disagree', async (statistic, data) => {
  const other = { ...exact, name: 'other', model: conjugate(data) };
  const { agreement, warnings } = await compare(target, lasting(1000, exact, other));
  expect(agreement).toMatchObject([{ agree: false, parameter: 'mu', statistic }]);
  expect(warnings).toEqual([expect.stringContaining('Do not trust their ranks')]);
});

it('a sampler leaves the variables of a cut alone', async () => {
  const from = await sample(target, { plan: exact.plan, warn: false });
  const below = model((m) => {
    const theta = m.sample('theta', Normal(m.sample('mu', Normal(0, 1)), 1));
    m.observe('w', Normal(theta, 1), 9);
  })();
  const common = { alongside: [cut('mu', { from })], length: { warmup: 100, draws: 300, thin: 5 } };
  const contenders = ['metropolis', 'tmcmc', 'nuts', 'auto'].map((plan) => ({ name: plan, plan, ...common }));
  const { plans } = await compare(below, contenders, { seeds: 1 });
  for (const { runs } of plans) {
    expect(runs[0].quantities.map(({ parameter }) => parameter)).toEqual(['theta']);
    const [{ mean, mcseMean }] = runs[0].quantities;
    expect(Math.abs(mean - 5)).toBeLessThan(4.5 * mcseMean);
  }
});

it.each([
  [[], {}, 'needs a list of contenders'],
  [[walk, walk], {}, "Two contenders are called 'walk'"],
  [[{ name: 'a', plan: [gibbs('nu')] }], {}, 'No plan can run'],
  [[{ ...walk, length: { warmup: 1, draws: 0, thin: 1 } }], {}, "The number of draws of 'walk' is 0"],
  [[walk], { seconds: 0 }, 'must be a positive number'],
  [[walk], { seeds: 1.5 }, "'seeds' is 1.5"],
  [[walk], { budget: 1 }, 'budget'],
  [[walk], { record: ['nu'] }, 'nu'],
  [[walk], { clock: () => 0 }, 'stands still'],
])('refuses bad input: %#', async (contenders, options, message) => {
  const error = await compare(target, contenders, options).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});
