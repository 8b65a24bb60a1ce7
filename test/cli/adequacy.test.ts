import { expect, it, vi } from 'vitest';
import { workspace } from './harness.js';

// In the model `pair`, whatever the sample, pH and T are normal about 5 and −5 with sd 2.
vi.mock('../../models/registry.js', async (original) => {
  const { z } = await import('zod');
  const { createRandom } = await import('../../dsl/index.js');
  const fitJointly = (_, { correlation }) => ({
    reconstruct() {
      const random = createRandom(1);
      const first = new Float64Array(4000).map(() => random.normal());
      const second = first.map((x) => correlation * x + Math.sqrt(1 - correlation ** 2) * random.normal());
      return [first.map((x) => 5 + 2 * x), second.map((x) => -5 + 2 * x)].map((draws) => ({
        posteriors: [{ kind: 'draws', draws }],
      }));
    },
  });
  const pair = { name: 'pair', description: '', options: { correlation: z.number() }, fitJointly };
  const registry = (await import('./toy-registry.js')).withToy(await original());
  return {
    ...registry,
    loadCalibration: async (name) => (name === 'pair' ? pair : registry.loadCalibration(name)),
  };
});

it('writes the regions and the adequacy of each variable', async () => {
  const { validate, table } = workspace();
  const { stdout } = await validate('--variable', 'pH,T', '--set', 'sd=1.5');
  expect(stdout).toContain('95% HPD regions of T: coverage 1, mean width 5.88\n');
  expect(stdout).toContain('Adequacy for pH: accepted by all 8 measures\n');
  const predictions = table('predictions');
  for (const { hpd_region, hpd_covered, q025, q975 } of predictions) {
    const ends = hpd_region.slice(1, -1).split(' ').map(Number);
    expect([hpd_covered, ...ends]).toEqual(['1', expect.closeTo(+q025, 10), expect.closeTo(+q975, 10)]);
  }
  expect(table('performance')[1]).toMatchObject({ variable: 'T', hpd_coverage95: '1' });
  const rows = table('adequacy');
  expect(rows).toHaveLength(16);
  // The root mean squared error is √(20/9), at 4 sites.
  expect(rows[3]).toMatchObject({ variable: 'pH', measure: 'T3', verdict: 'accepted', sites: '4' });
  expect(Number(rows[3].observed)).toBeCloseTo((4 * 20) / 9 / 1.5 ** 2, 10);
});

it.each([
  ['sd=0.1', 'too narrow or misplaced'],
  ['sd=500', 'too wide'],
])('says which way a model with %s fails', async (setting, cause) => {
  const { stdout } = await workspace().validate('--set', setting);
  expect(stdout).toMatch(new RegExp(`Adequacy for pH: rejected by .*: the posteriors are ${cause}\n`));
});

it('tests variables that are fitted together as one, with their covariance', async () => {
  const { validate, table } = workspace();
  // The observed T is −pH, so a positive correlation is wrong although each variable alone is right.
  const { stdout } = await validate('--model', 'pair', '--variable', 'pH,T', '--set', 'correlation=0.8');
  expect(stdout).toContain('Adequacy for pH: accepted by all 8 measures\n');
  expect(stdout).toContain('Adequacy for T: accepted by all 8 measures\n');
  expect(stdout).toContain('Adequacy for pH+T: rejected by all 8 measures: the posteriors are too narrow');
  const rows = table('adequacy');
  expect(rows.map(({ variable }) => variable)).toEqual(
    ['pH', 'T', 'pH+T'].flatMap((name) => Array(8).fill(name)),
  );
  expect(rows[17]).toMatchObject({ measure: 'T1', centre: 'median', verdict: 'rejected', sites: '4' });
  // Eq. 20 gives Σz² × 2 / (1 − 0.8), with Σz² = 5. A variance from 2,000 draws errs by 3.2%.
  expect(Math.abs(rows[17].observed / 50 - 1)).toBeLessThan(4.5 * 0.032);
});
