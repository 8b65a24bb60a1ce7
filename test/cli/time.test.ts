import { expect, it, vi } from 'vitest';
import { kalmanSmoother } from '../models/time/harness.js';
import { varve, workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);

const FILES = {
  core: 'sample,warm,cold\na1,1,3\na2,0,0\na3,1,1\n',
  dates: 'sample,depth,age\na1,0,-40\na2,10,900\na3,20,2000\n',
  midges: 'sample,warm,cold\na1,3,1\nm2,1,0\n',
  'midge-ages': 'sample,age_ka\na1,0.5\nm2,2\n',
  ensemble: 'draw,a1,a2,m2,a3\n1,0,900,1500,2000\n2,100,1100,1700,2400\n',
  proxies:
    'name,model,taxa,env,core,ages,set\nmidges,toy,taxa.csv,env.csv,midges.csv,midge-ages.csv,sd=1 shift=-1\n',
};
const QUICK = ['--chains', '2', '--warmup', '50', '--draws', '500', '--workers', '1', '--set', 'time.thin=1'];

function setUp(changes = {}) {
  const space = workspace({ ...FILES, ...changes });
  const run = (words) =>
    space.reconstruct(
      ...words.split(' ').map((word) => (word.endsWith('.csv') ? space.path(word) : word)),
      ...QUICK,
    );
  return { ...space, run };
}

it('multiplies the proxies of --proxies with that of the flags', async () => {
  const { run, table, text } = setUp();
  const { code, stderr } = await run(
    '--time brownian --set time.variance=0.7 --set sd=0.6 --ages dates.csv --proxies proxies.csv',
  );
  expect(code, stderr).toBe(0);
  const readings = [
    { id: 'core a1', age: -40, y: 4, sd: 0.6 },
    { id: 'core a2', age: 900 },
    { id: 'core a3', age: 2000, y: 5, sd: 0.6 },
    { id: 'midges a1', age: 500, y: 5, sd: 1 },
    { id: 'midges m2', age: 2000, y: 6, sd: 1 },
  ];
  const rows = table('reconstruction');
  for (const { id, age, mean, variance } of kalmanSmoother(readings, (years) => 0.0007 * years)) {
    const row = rows.find(({ proxy, sample }) => `${proxy} ${sample}` === id);
    expect(Math.abs(row.mean - mean) / Math.sqrt(variance / 1000)).toBeLessThan(4.5);
    expect(Number(row.age)).toBe(age);
  }
  expect(table('per-sample').map(({ mean }) => mean)).toEqual(['4', '', '5', '5', '6']);
  expect(table('summary').map(({ parameter }) => parameter)).toEqual([
    'x[core,a1]',
    'x[midges,a1]',
    'x[a2]',
    'x[a3]',
    'x[m2]',
  ]);
  const record = JSON.parse(text('run.json'));
  expect(record).toMatchObject({
    time: { model: 'brownian', options: { variance: 0.7 } },
    proxies: [
      { name: 'core', options: { sd: 0.6 } },
      { name: 'midges', ageUnit: 'ka', options: { shift: -1 } },
    ],
  });
  expect(record.files).toContain('midges-optima.csv');
  expect(Object.keys(record.inputs)).toContain('midges.core');
});

it('takes several variables, and one ensemble for two proxies', async () => {
  const { run, table, text } = setUp({
    midges: 'sample,warm,cold\nm2,1,0\n',
    proxies: 'name,model,taxa,env,core,chronologies\nmidges,toy,taxa.csv,env.csv,midges.csv,ensemble.csv\n',
  });
  const { code, stderr } = await run(
    '--time nig --set time.eta=learn --set time.gridStep=1000 --variable pH,T --chronologies ensemble.csv --proxies proxies.csv',
  );
  expect(code, stderr).toBe(0);
  expect(
    table('reconstruction')
      .map(({ age }) => age)
      .join(),
  ).toBe('50,1000,2200,1600,50,1000,2200,1600');
  const history = table('history');
  expect(history.map(({ age, variable, mean }) => `${age} ${variable} ${Math.sign(mean)}`).join()).toBe(
    '0 pH 1,1000 pH 1,2000 pH 1,0 T -1,1000 T -1,2000 T -1',
  );
  expect(table('summary-T')[0].parameter).toBe('eta');
  expect(JSON.parse(text('run.json')).inputs.chronologies.sha256).toHaveLength(64);
});

const WITH_PROXIES = '--time nig --ages dates.csv --proxies proxies.csv';
const proxies = (from, to) => ({ proxies: FILES.proxies.replace(from, to) });
it.each([
  ['--time nig', {}, /Add --ages or --chronologies/],
  ['--chronologies ensemble.csv', {}, /--chronologies needs a time model/],
  ['--ages dates.csv', {}, /--set time.thin needs a time model/],
  [
    '--time nig --ages dates.csv --set time.variance=1',
    {},
    /no option 'time.variance'. Choose one of: time.eta/,
  ],
  ['--time smooth --ages dates.csv --set time.variance=0', {}, /time.variance of smooth cannot be 0/],
  [
    '--time nig --ages dates.csv',
    { dates: FILES.dates.replace('900', '2100') },
    /dates.csv, row 4.*reversal/,
  ],
  ['--time nig --ages dates.csv', { dates: FILES.dates.replace('900', '') }, /dates.csv, row 3.*no age/],
  ['--time nig --chronologies ensemble.csv', {}, /ensemble.csv, row 1.* 4 layers .* 3 samples/],
  ['--time nig --ages dates.csv --model spatiotemporal', {}, /own model of time/],
  ['--chronologies ensemble.csv --model spatiotemporal', {}, /fixed ages/],
  ['--ages dates.csv --age-unit ka', {}, /--age-unit has no effect/],
  [WITH_PROXIES, proxies('midge-ages.csv', ''), /proxies.csv, proxy 'midges'.*no ages/],
  [WITH_PROXIES, proxies('midges,', '../m,'), /row 2.*cannot name a proxy/],
  [WITH_PROXIES, proxies('midges,', 'Core,'), /row 2.*another proxy/],
  [WITH_PROXIES, proxies(',set', ',options'), /row 1, column 7: 'options' is not known/],
  [WITH_PROXIES, proxies('sd=1', 'width=1'), /proxy 'midges': The model toy has no option 'width'/],
])('refuses %s (%#)', async (words, changes, message) => {
  const { code, stderr } = await setUp(changes).run(words);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it("lists the time models' options", async () => {
  expect((await varve('models', 'time')).stdout).toMatch(/time\.eta=.*2\.66[^]*brownian:[^]*time\.variance=/);
});
