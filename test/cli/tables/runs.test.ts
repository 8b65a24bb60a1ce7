import { expect, it, vi } from 'vitest';
import { workspace } from '../harness.js';

vi.mock('../../../models/registry.js', async (original) =>
  (await import('../toy-registry.js')).withToy(await original()),
);

const TAXA = 'sample,cold,mild,warm\na,2,0,0\nb,2,1,0\nc,0,1,2\nd,0,0,2\ne,1,1,1\nf,3,1,1\n';
const ENV = 'sample,region,pH,T\na,x,2,-2\nb,y,NA,-4\nc,x,6,-6\nd,z,8,-999\ne,y,5,-5\nf,z,3,-3\n';
const without = (text, site) => text.replace(new RegExp(`^${site},.*\n`, 'm'), '');

it('validates each variable as if the sites that lack it had been deleted', async () => {
  const scheme = ['--model', 'wa', '--scheme', 'group', '--group', 'region'];
  const both = workspace({ taxa: TAXA, env: ENV });
  const { code, stderr } = await both.validate(...scheme, '--variable', 'pH,T');
  expect(code, stderr).toBe(0);
  expect(stderr).toMatch(/warning: env.csv: 'pH' is missing at 1 site \('b'\)/);
  for (const [variable, site] of [
    ['pH', 'b'],
    ['T', 'd'],
  ]) {
    const alone = workspace({ taxa: without(TAXA, site), env: without(ENV, site) });
    await alone.validate(...scheme, '--variable', variable);
    expect(both.table('predictions').filter((row) => row.variable === variable)).toEqual(
      alone.table('predictions'),
    );
    expect(both.text(`folds-${variable}.csv`)).toBe(alone.text('folds.csv'));
  }
});

it("takes a core's own ages for a time model, and records how it was read", async () => {
  const time = '--time brownian --set time.variance=1 --chains 1 --warmup 10 --draws 20 --workers 1'.split(
    ' ',
  );
  const clean = workspace({ ages: 'sample,age\n00.3,-40\n1e2,450\n' });
  const typed = workspace({
    core: 'Simulated core\n\ntaxon;00,3;1e2\nYear AD;1990;1500\nWarm;1;1\ncold;3,0;2\nsum;4;3\n',
  });
  for (const each of [clean, typed]) expect(await each.reconstruct(...time)).toMatchObject({ code: 0 });
  const numbers = ({ table }) => table('reconstruction').map(({ sample, mean, age }) => [sample, mean, age]);
  expect(numbers(typed)).toEqual(numbers(clean));
  expect(JSON.parse(typed.text('run.json')).readings.core).toMatchObject({
    delimiter: ';',
    decimal: ',',
    layout: 'columns',
    skipped: [
      { name: 'Year AD', reason: 'an age' },
      { name: 'sum', reason: 'a sum' },
    ],
  });
});

it('aims a flag at one input, and warns if there is no such input', async () => {
  const { reconstruct, table } = workspace({ core: 'sample;warm;cold\nx;1.000;3000\n' });
  expect((await reconstruct()).code).toBe(2);
  const { stderr } = await reconstruct('--decimal', 'core=comma', '--skip', 'ages=depth');
  expect(stderr).toContain('--skip ages= names no input of this run');
  expect(table('main-taxa').find(({ taxon }) => taxon === 'warm').percent).toBe('25');
});
