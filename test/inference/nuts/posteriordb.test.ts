import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sample, summarise } from '../../../index.js';
import { describeShared, readRecords, sharedPath } from '../../shared.js';

describeShared('posteriordb with default settings', () => {
  it.each([
    'eight_schools',
    'kidiq',
    'arK',
    'garch11',
    'gp_pois_regr',
    'hmm_example',
    'low_dim_gauss_mix',
    'sblrc',
  ])('recovers %s', async (name) => {
    const { default: declared } = await import(`../../../examples/posteriordb/${name}.ts`);
    const data = JSON.parse(readFileSync(sharedPath(`data/posteriordb/${name}/data.json`), 'utf8'));
    const rows = summarise(await sample(declared(data), { seed: 1, warn: false }));
    const reference = readRecords(`data/posteriordb/${name}/reference.csv`);
    expect(reference.length).toBeGreaterThan(2);
    for (const { parameter, mean, sd, mcse_mean } of reference) {
      const row = rows.find((each) => each.parameter === parameter);
      expect(Math.abs(row.mean - mean) / Math.hypot(row.mcseMean, mcse_mean), parameter).toBeLessThan(4);
      expect(Math.abs(row.sd / sd - 1), parameter).toBeLessThan(0.1);
    }
    for (const { parameter, rhat } of rows) expect(rhat, parameter).toBeLessThanOrEqual(1.01);
  });
});
