import { expect, it, vi } from 'vitest';
import { workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);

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
