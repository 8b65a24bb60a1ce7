// Simulation-based calibration passes right samplers, and catches wrong ones.
import { describe, expect, it } from 'vitest';
import {
  checkBySimulation,
  Flat,
  Gamma,
  gibbs,
  metropolis,
  model,
  Normal,
  nuts,
  Poisson,
  tmcmc,
} from '../../../index.js';
import { uniformityTest } from '../../../inference/checks/uniformity.js';

const lakes = model((m, { counts = [1, 2], fault }) => {
  const rate = m.sample('rate', Gamma({ shape: 2, rate: 1 }));
  const lake = m.axis('lake', 2);
  if (fault !== 'ignores the data') m.observe('counts', Poisson(rate), counts, [lake]);
  if (fault === 'counts the data five times')
    for (const k of [1, 2, 3, 4]) m.observe(`again${k}`, Poisson(rate), counts, [lake]);
  if (fault === 'forgets the Jacobian') m.factor('jacobian', rate.log().neg());
});

/** A step that is prepared on a faulty model of the replicate's data, while the check sees the right one. */
const faulty = (fault) => (world) => {
  const step = metropolis('rate');
  const counts = [...world.variable('counts').values];
  return [{ ...step, prepare: (_, starts) => step.prepare(lakes({ counts, fault }), starts) }];
};

const SHORT = { warmup: 100, draws: 400 };

describe('checkBySimulation', () => {
  it('passes a right sampler', async () => {
    const result = await checkBySimulation(lakes({}), {
      plan: [metropolis('rate')],
      replicates: 20,
      ...SHORT,
    });
    expect(result).toMatchObject({ passed: true, slowReplicates: 0 });
    expect(result.quantities.map(({ name, ranks }) => [name, ranks.length])).toEqual([
      ['rate', 20],
      ['lp__', 20],
    ]);
  });

  it('catches one that forgets the Jacobian', async () => {
    const plan = faulty('forgets the Jacobian');
    const { passed, verdict } = await checkBySimulation(lakes({}), { plan, replicates: 60, ...SHORT });
    expect(passed).toBe(false);
    expect(verdict).toContain('rate are too low');
  });

  it('refuses what it cannot simulate, and too few replicates or draws', async () => {
    const improper = model((m) => void m.observe('y', Normal(m.sample('mu', Flat()), 1), 0))();
    await expect(checkBySimulation(improper)).rejects.toThrow("'mu' cannot be drawn");
    await expect(checkBySimulation(lakes({ fault: 'forgets the Jacobian' }))).rejects.toThrow(
      "the factor 'jacobian'",
    );
    await expect(checkBySimulation(lakes({}), { replicates: 5 })).rejects.toThrow('20 or more');
    await expect(checkBySimulation(lakes({}), { draws: 10 })).rejects.toThrow('Ask for more draws');
  });
});

// The figures of docs/variants.md.
describe.runIf(process.env.VARVE_LONG)('at the defaults', () => {
  async function passes(plan) {
    const { passed, verdict } = await checkBySimulation(lakes({}), { plan });
    console.log(verdict);
    return passed;
  }

  it.each(['forgets the Jacobian', 'ignores the data', 'counts the data five times'])(
    'catches a sampler that %s',
    async (fault) => expect(await passes(faulty(fault))).toBe(false),
  );

  it.each([gibbs, metropolis, tmcmc, nuts].map((step) => [step.name, step]))('passes %s', async (_, step) =>
    expect(await passes([step('rate')])).toBe(true),
  );
});

it('gives the p-value that counting all possible ranks does', () => {
  const [count, levels] = [6, 4];
  const test = uniformityTest(count, levels - 1);
  const all = Array.from({ length: levels ** count }, (_, code) =>
    test(Array.from({ length: count }, (_, i) => Math.floor(code / levels ** i) % levels)),
  );
  const distinct = [...new Set(all)];
  expect(distinct.length).toBeGreaterThan(5);
  for (const p of distinct)
    expect(all.filter((each) => each <= p + 1e-12).length / all.length).toBeCloseTo(p, 10);
});
