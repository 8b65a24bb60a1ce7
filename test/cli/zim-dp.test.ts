import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { CHECK_FILES, workspace } from './harness.js';

it('fits several variables together, and writes one set of tables', async () => {
  const lakes = workspace({ env: 'sample,pH,T\nd,8,-1\nb,4,-7\na,2,-2\nc,6,-6\n' });
  const short = ['--chains', '1', '--warmup', '20', '--draws', '20', '--workers', '1'];
  const { code, stderr } = await lakes.reconstruct('--model', 'zim-dp', '--variable', 'pH,T', ...short);
  expect(code, stderr).toBe(0);
  expect(stderr).toMatch(/Too few draws/);
  expect(
    readdirSync(lakes.path('out'))
      .filter((name) => name.endsWith('.csv') && !CHECK_FILES.includes(name))
      .sort(),
  ).toEqual(
    ['components', 'counts', 'reconstruction', 'responses', 'summary', 'traces'].map((name) => `${name}.csv`),
  );
  const means = new Map(lakes.table('summary').map(({ parameter, mean }) => [parameter, Number(mean)]));
  const rows = lakes.table('reconstruction');
  expect(rows).toHaveLength(4);
  for (const { sample, variable, mean } of rows)
    expect(Number(mean)).toBeCloseTo(means.get(`x[${sample},${variable}]`), 10);
  expect(Object.keys(lakes.table('responses')[0]).slice(0, 3)).toEqual(['taxon', 'pH', 'T']);
});
