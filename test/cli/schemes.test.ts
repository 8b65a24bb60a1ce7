import { existsSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { gradient } from '../models/gradient.js';
import { varve, workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);

const { samples, taxa, rows, environment } = gradient(12);
const csv = (table) => table.map((row) => `${row.join(',')}\n`).join('');
// The environment is listed in the other order, so that a group or a place must be found by the site's name.
const sites = samples.map((site, i) => [
  site,
  environment[i],
  -environment[i],
  i < 4 ? 'west' : `east${i % 2}`,
  0,
  i,
]);
const FILES = {
  taxa: csv([['sample', ...taxa], ...rows.map((row, i) => [samples[i], ...row])]),
  env: csv([['sample', 'pH', 'T', 'region', 'lat', 'lon'], ...sites.toReversed()]),
  core: 'sample,t0,t3,other\ntop,1,3,0\nalien,0,0,5\n',
};

function lakes(changes = {}) {
  const space = workspace({ ...FILES, ...changes });
  const { path } = space;
  const files = ['--taxa', path('taxa.csv'), '--env', path('env.csv'), '--out', path('out')];
  return {
    ...space,
    compare: (...flags) => varve('compare', 'models', ...files, '--variable', 'pH', ...flags),
    record: () => JSON.parse(space.text('run.json')),
  };
}

it('writes the folds once for all variables, and records the default number', async () => {
  const { validate, table, record } = lakes();
  expect((await validate('--scheme', 'kfold', '--variable', 'pH,T')).code).toBe(0);
  expect(table('folds')).toHaveLength(12);
  expect(table('fold-fits-T')).toHaveLength(10);
  expect(record()).toMatchObject({ scheme: 'kfold', folds: 10 });
});

it('reads groups and places from --env', async () => {
  const { validate, table, text } = lakes();
  await validate('--scheme', 'group', '--group', 'region');
  expect(
    table('folds')
      .filter(({ fold }) => fold === 'west')
      .map(({ sample }) => sample),
  ).toEqual(samples.slice(0, 4));
  await validate('--scheme', 'h-block', '--h', '120', '--force');
  expect(table('folds').map((row) => Number(row.training_sites))).toEqual([10, ...Array(10).fill(9), 10]);
  await validate('--scheme', 'h-block', '--h', '0', '--force');
  const blocked = text('predictions.csv');
  await validate('--strict', '--force');
  expect(text('predictions.csv')).toBe(blocked);
});

it("gives a core the errors of the scheme's own resamples, and leaves its reconstruction as it was", async () => {
  const { validate, reconstruct, table, text, record } = lakes();
  await validate('--scheme', 'bootstrap', '--cycles', '40', '--variable', 'pH,T');
  const [scores, resamples] = [table('performance')[0], text('resamples.csv')];
  expect(Math.hypot(scores.boot_s1, scores.boot_s2)).toBeCloseTo(Number(scores.rmsep), 12);
  for (const row of table('predictions')) expect([row.mean, row.sd]).toEqual([row.boot_mean, row.boot_sep]);

  await reconstruct('--variable', 'pH,T', '--force');
  const plain = table('reconstruction');
  expect((await reconstruct('--bootstrap', '40', '--variable', 'pH,T', '--force')).code).toBe(0);
  expect(table('reconstruction')).toMatchObject(plain);
  expect(text('resamples.csv')).toBe(resamples);
  const [top, alien, mirrored] = table('reconstruction');
  expect(top).toMatchObject({ boot_v2: scores.boot_s2, boot_cycles: '40' });
  expect(alien.boot_sep).toBe('');
  expect(Number(mirrored.boot_mean)).toBe(-top.boot_mean);
  expect(record().bootstrap.pH.s2).toBe(Number(scores.boot_s2));
});

it.each([
  ['--folds 3', '--folds belongs to --scheme kfold'],
  ['--scheme kfold --strict', '--strict belongs to --scheme loo'],
  ['--scheme group', 'needs --group'],
  ['--scheme group --group basin', /no column .basin. to group by. Choose one of: pH, T, region/],
  ['--scheme group --group lat', "With group '0' left out: the fit would have 0 of the 12 sites"],
  ['--scheme h-block', 'needs --h'],
  ['--scheme h-block --h 5km', 'without the unit'],
  ['--scheme h-block --h 600', "With site 's5' and its neighbours left out"],
  ['--scheme group --group region', 'the group is blank', FILES.env.replace('west', '')],
  ['--scheme h-block --h 1', 'Add columns lat and lon', FILES.env.replace('lat,lon', 'y,x')],
  ['--scheme h-block --h 1', "has none for 's12'", FILES.env.replace(',0,11', ',,')],
])('refuses %s', async (flags, message, env = FILES.env) => {
  const { validate, path } = lakes({ env });
  const { code, stderr } = await validate(...flags.split(' '));
  expect(stderr).toMatch(message);
  expect([code, existsSync(path('out/run.json'))]).toEqual([2, false]);
});

it('compares labelled models, each with its own options', async () => {
  const { compare, table, record } = lakes();
  const { code, stdout, stderr } = await compare(
    ...['--model', 'toy,off=toy', '--model', 'broad=toy', '--scheme', 'kfold', '--group', 'region'],
    ...['--set', 'off.shift=5', '--set', 'shift=0.25', '--preset', 'broad=wide'],
  );
  expect(code).toBe(0);
  expect(record().models.map(({ label, options }) => [label, options.shift, options.sd])).toEqual([
    ['toy', 0.25, 0.5],
    ['off', 5, 0.5],
    ['broad', 0.25, 2],
  ]);
  expect(table('performance').map(({ model }) => model)).toEqual(['toy', 'off', 'broad']);
  expect(table('predictions')).toHaveLength(36);
  expect(table('differences')).toHaveLength(12);
  const bias = table('differences').find(({ model, score }) => model === 'off' && score === 'mean_bias');
  expect(bias).toMatchObject({ against: 'toy', se: '0', sites: '12', units: '3' });
  expect(Number(bias.difference)).toBeCloseTo(-4.75, 12);
  expect(stdout).toMatch(/rmsep +off - toy/);
  expect(stderr).toContain('rests on 3 groups');
});

it.each([
  ['--model toy', 'at least two models'],
  ['--model toy,toy', '--model other=toy'],
  ['--model toy,b=toy --set c.sd=1', "No model is called 'c'"],
  ['--model toy,b=toy --set width=1', "None of the models has the option 'width'. Choose one of: sd"],
  ['--model toy,b=toy --set b.sd=-1', 'sd'],
  ['--model toy,b=toy --preset narrow', "None of the models has the preset 'narrow'"],
])('compare models refuses %s', async (flags, message) => {
  const { code, stderr } = await lakes().compare(...flags.split(' '));
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});
