import { expect, it } from 'vitest';
import { volatilityModel, volatilityPlans } from '../../../models/volatility/model.js';
import { volatility } from '../../../models/volatility/volatility.js';
import { summarise } from '../../../inference/index.js';
import { geweke, GEWEKE_LIMIT } from '../../inference/geweke.js';
import { describeShared, readRecords } from '../../shared.js';

const small = volatilityModel({
  steps: ['a', 'b', 'c'],
  durations: [0.3, 1, 2],
  changes: [0.1, -0.4, 1],
  priorSd: 0.5,
  priorShape: 4,
  priorRate: 3,
});

it.each(Object.keys(volatilityPlans))('the plan %s keeps the joint distribution', (name) => {
  expect(geweke(small, volatilityPlans[name](), { length: 25 }).worst).toBeLessThan(GEWEKE_LIMIT);
});

describeShared('GISP2', () => {
  it('agrees with the posterior found without MCMC', async () => {
    const rows = readRecords('data/gisp2/core.csv');
    const series = {
      variable: 'd18O',
      samples: rows.map((row) => row.sample),
      ages: rows.map((row) => Number(row.age)),
      values: rows.map((row) => Number(row.d18O)),
    };
    const sampler = { chains: 2, warmup: 150, draws: 1500 };
    const { samples, scale } = await volatility(series, { sampler, options: { thin: 1 }, warn: false });
    expect(scale).toBeCloseTo(2.5174, 4);
    const reference = readRecords('reference/gisp2/reference.csv').filter((row) => row.series === 'core.csv');
    expect(reference).toHaveLength(4);
    for (const { parameter, mean, sd, mcse_mean } of reference) {
      const [found] = summarise(samples, [parameter]);
      expect(Math.abs(found.mean - mean) / Math.hypot(found.mcseMean, mcse_mean)).toBeLessThan(4);
      expect(found.essBulk).toBeGreaterThan(200);
      expect(Math.abs(found.sd / sd - 1)).toBeLessThan(4 / Math.sqrt(2 * found.essBulk));
    }
  }, 60_000);
});
