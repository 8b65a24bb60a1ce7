import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { toChronologies } from '../../cli/io/chronologies.js';
import { readTable } from '../../cli/io/read-table.js';
import { createRandom } from '../../dsl/index.js';
import { describeShared, readRecords, sharedPath } from '../shared.js';
import { readCsv, scratchFolder, varve } from './harness.js';

const random = createRandom(1);
const LEVELS = { a: 10, '-b': 12, '00.3': 9, d: 15 };
const draws = Object.entries(LEVELS).flatMap(([sample, level]) =>
  Array.from({ length: 40 }, (_, i) => [sample, i, level + random.normal(), 900 + 50 * random.normal()]),
);
const FILES = {
  mdp: `sample,draw,T,rain\n${draws.join('\n')}`,
  ages: 'sample,age\nd,900\na,-40\n00.3,300\n-b,300\n',
  chronologies: 'draw,a,-b,00.3,d\n1,-40,300,300,900\n2,-10,250,420,1010\n',
  mixtures: 'sample,component,weight,mean_T,precision\na,1,1,0,4\n-b,1,1,1,4\n00.3,1,1,-1,4\nd,1,1,2,4\n',
  parameters: 'dimension,centre,scale\nT,10,2\n',
  series: `sample,age,T\n${[-30, 0, 0, 200, 350, 500, 640, 800].map((age, i) => `s${i},${age},${i === 4 ? '' : Math.sin(i)}`).join('\n')}`,
};

function workspace(changes = {}) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  for (const [name, text] of Object.entries({ ...FILES, ...changes }))
    writeFileSync(path(`${name}.csv`), text);
  /** A word that starts with @ is a file in the folder. */
  async function run(line, out = 'out') {
    const words = line.split(' ').map((word) => (word.startsWith('@') ? path(word.slice(1)) : word));
    const short = ['--chains', '1', '--warmup', '30', ...(line.includes('--draws') ? [] : ['--draws', '40'])];
    const result = await varve(...words, ...short, '--workers', '1', '--out', path(out));
    return { ...result, stderr: result.stderr.replaceAll(path('/'), '') };
  }
  return { path, run, table: (name) => readCsv(path(`out/${name}.csv`)) };
}

describe('varve history', () => {
  it.each(['spherical', 'diagonal'])(
    'stores %s mixtures from which a run repeats exactly',
    async (covariance) => {
      const { path, run, table } = workspace();
      const first = await run(
        `history --mdp @mdp.csv --ages @ages.csv --set components=3 --set covariance=${covariance} --set eta=1,4`,
      );
      expect(first.code, first.stderr).toBe(0);
      const again = await run('history --mixtures @out/mixtures.csv --ages @ages.csv', 'again');
      expect(again.stderr).toContain('Stored with the mixtures: eta = 1, 4');
      for (const name of ['reconstruction', 'volatility', 'history', 'summary', 'mixtures', 'parameters'])
        expect(readFileSync(path(`again/${name}.csv`), 'utf8')).toBe(
          readFileSync(path(`out/${name}.csv`), 'utf8'),
        );

      // Tied layers are one climate, and an age after 1950 is like any other.
      const rows = table('reconstruction');
      expect(rows.map(({ variable, age }) => variable + age).slice(0, 5)).toEqual([
        'T-40',
        'T300',
        'T300',
        'T900',
        'rain-40',
      ]);
      expect(rows[1].mean).toBe(rows[2].mean);
      expect(table('volatility')[1].mean).toBe('0');
      const summary = table('summary').find(({ parameter }) => parameter === 'climate[d,rain]');
      for (const column of ['mean', 'sd', 'q50']) expect(summary[column] / rows[7][column]).toBeCloseTo(1, 9);
    },
  );

  it("gives two layers the Brownian walk's exact posterior, in the user's units", async () => {
    const { run, table } = workspace({
      mixtures: 'sample,weight,mean_T,precision\nold,1,2,1\nyoung,1,0,1\n',
      ages: 'sample,age\nyoung,0\nold,1000\n',
    });
    await run(
      'history --mixtures @mixtures.csv --ages @ages.csv --draws 4000 --set walk=brownian --set variance=8 --set gridStep=500 --set thin=1',
    );
    // Standardised: means 0.5 and 1.5, variances 3/4 and covariance 1/4. Halfway: mean 1, variance 1/2 + 1/2.
    const expected = [
      [11, Math.sqrt(3)],
      [12, 2],
      [13, Math.sqrt(3)],
    ];
    const [old, young] = table('reconstruction');
    const grid = table('history');
    [young, grid[1], old].forEach(({ mean, sd }, i) => {
      expect(Math.abs(mean - expected[i][0])).toBeLessThan((4.5 * expected[i][1]) / Math.sqrt(4000));
      expect(Math.abs(sd / expected[i][1] - 1)).toBeLessThan(4.5 / Math.sqrt(8000));
    });
    expect(Number(grid[0].volatility_mean)).toBeCloseTo(2, 9);
    expect(Number(table('volatility')[0].mean)).toBeCloseTo(2 * Math.SQRT2, 9);
  });

  it("learns a variance in the user's units, and says which options do nothing", async () => {
    const learnt = async (scale) => {
      const { run, table } = workspace({ parameters: `dimension,centre,scale\nT,10,${scale}\n` });
      const { stderr } = await run(
        'history --mixtures @mixtures.csv --ages @ages.csv --set walk=smooth --set eta=2',
      );
      expect(stderr).toContain('no effect on this run: eta.');
      return table('summary').find(({ parameter }) => parameter === 'variance[T]').mean;
    };
    expect((await learnt(3)) / (await learnt(1))).toBeCloseTo(9, 9);
  });

  it('takes no column of weights for a variable, and reads the stored eta in any case', async () => {
    const points = Object.keys(LEVELS).flatMap((name) => [1, 2, 3].map((x) => `${name},${x},${1 + (x % 2)}`));
    const { run, table } = workspace({
      mdp: `sample,T,Weights\n${points.join('\n')}`,
      parameters: 'dimension,centre,scale,Eta\nT,10,2,7\n',
    });
    await run('history --mdp @mdp.csv --ages @ages.csv --set components=1');
    expect(table('parameters').map(({ dimension }) => dimension)).toEqual(['T']);
    expect((await run('history --mixtures @mixtures.csv --ages @ages.csv', 'again')).stderr).toContain(
      'eta = 7',
    );
  });

  it('takes the same chronologies in either layout, and says in which unit', async () => {
    const { path, run } = workspace({
      bare: '-0.04 0.3 0.3 0.9\r\n\r\n-0.01\t0.25 0.42 1.01\r\n',
      years: '-40 300 300 900\n-10 250 420 1010',
    });
    const start = 'history --mixtures @mixtures.csv --set eta=learn --set phi=learn --chronologies';
    expect((await run(`${start} @chronologies.csv`)).stderr).toContain('2 chronologies, taken as years');
    expect((await run(`${start} @bare.csv`, 'bare')).stderr).toContain('taken as thousands of years');
    await run(`${start} @years.csv --age-unit years`, 'years');
    for (const out of ['bare', 'years'])
      expect(readFileSync(path(`${out}/history.csv`), 'utf8')).toBe(
        readFileSync(path('out/history.csv'), 'utf8'),
      );
    const record = JSON.parse(readFileSync(path('bare/run.json'), 'utf8'));
    expect([record.ageUnit, ...Object.keys(record.inputs)]).toEqual([
      'ka',
      'mixtures',
      'parameters',
      'chronologies',
    ]);
  });
});

it('varve volatility joins tied samples, skips blanks, and bridges through the values', async () => {
  const { run, table } = workspace();
  const { code, stderr } = await run('volatility --series @series.csv --variable T --set gridStep=100');
  expect(code, stderr).toBe(0);
  expect(stderr).toMatch(/Left out: 1 sample without T \('s4'\)[^]*count as one/);
  expect(table('summary').map(({ parameter }) => parameter)).toEqual(['mu', 'beta', 'eta', 'phi']);
  const steps = table('volatility');
  expect(steps.map(({ sample }) => sample)).toEqual(['s0', 's1', 's3', 's5', 's6']);
  const grid = table('history');
  expect(Number(grid[0].mean)).toBeCloseTo((Math.sin(1) + Math.sin(2)) / 2, 12);
  const square = (mean, sd) => mean ** 2 + (sd ** 2 * 39) / 40;
  const parts = grid.slice(0, 2).map((row) => square(row.volatility_mean, row.volatility_sd));
  expect((parts[0] + parts[1]) / square(steps[1].mean, steps[1].sd)).toBeCloseTo(1, 9);
});

const AGES = 'history --mixtures @mixtures.csv --ages @ages.csv';
const ENSEMBLE = 'history --mixtures @mixtures.csv --chronologies @chronologies.csv';
const MDP = 'history --mdp @mdp.csv --ages @ages.csv';
const SERIES = 'volatility --series @series.csv --variable T';

it.each([
  [AGES, { ages: 'sample,age\na,0\n-b,500\n00.3,400\nd,900' }, /row 4 \('00.3'\).*400 is younger than 500/],
  [AGES, { ages: 'sample,depth,age\na,1,9\n-b,2,8\n00.3,3,7\nd,4,6' }, /row 3 .*8 is younger than 9/],
  [AGES, { ages: 'sample,age\na,0\n-b,\n00.3,400\nd,900' }, /row 3 .*has no age/],
  [AGES, { ages: 'sample,depth,age_sd\na,0,1' }, /row 1: no column after the first holds ages/],
  [AGES, { ages: 'sample,age\na,0\n-b,1\nd,900' }, /mixtures.csv, row 4.*'00.3' has no row in ages.csv/],
  ['history --mixtures @mixtures.csv', {}, /row 2: the samples have no ages/],
  [`${AGES} --chronologies @chronologies.csv`, {}, /cannot be used with/],
  [ENSEMBLE, { chronologies: '0 1 2 3\n0 1 2\n' }, /row 2: the chronology has 3 ages, but .* 4 samples/],
  [ENSEMBLE, { chronologies: '0 1 2 3\n0 2 1 3\n0 1 2 3' }, /row 2, column 3 .*1 is younger than 2/],
  [ENSEMBLE, { chronologies: '0 1 NA 3\n' }, /row 1, column 3 .*'NA' is not a number/],
  [ENSEMBLE, { chronologies: 'a,-b,d\n0,1,2\n' }, /row 1: .* 3 layers.*no column is named '00.3'/],
  [ENSEMBLE, { chronologies: 'a,-b,00.3,d,e\n0,1,2,3,4\n' }, /row 1: .* 5 layers.*lacks 'e'/],
  [AGES, { mixtures: FILES.mixtures.replace('d,1,1,2,4', 'd,1,0.5,2,4') }, /row 5 .*sum to 0.5/],
  [AGES, { mixtures: FILES.mixtures.replace('2,4', '2,0') }, /row 5 .*a number above 0/],
  [AGES, { parameters: 'dimension,centre,scale\nrain,1,2' }, /no row starts with 'T'/],
  [`${AGES} --set eta=1,2`, {}, /eta has 2 values/],
  [MDP, { mdp: 'sample,T\na,1\na,2\nd,3' }, /row 4.*only this row/],
  [MDP, { mdp: 'sample,T\na,1\na,2\nd,3\nd,3' }, /'d' has only one value for T/],
  [SERIES, { series: 'sample,age,T\na,0,1\nb,9,2\nc,5,1\nd,20,1' }, /row 4 .*younger/],
  [SERIES, { series: `${FILES.series}\nz,900,999999` }, /row 10.*code for a missing value/],
  [
    ENSEMBLE,
    { mixtures: 'sample,weight,mean_T,precision\n10,1,0,1\n20,1,0,1', chronologies: '10\t20\n5\t90\n' },
    /may be years before 1950 or thousands.*--age-unit ka/,
  ],
  [SERIES, { series: 'sample,age,T\na,0,1\nb,900,2' }, /Give at least 5/],
  [SERIES, { series: 'sample,age,U\na,0,1' }, /Choose one of 'age', 'U'/],
])('refuses %s with %j', async (line, changes, message) => {
  const { path, run } = workspace(changes);
  const { code, stderr } = await run(line);
  expect(stderr).toMatch(message);
  expect([code, existsSync(path('out'))]).toEqual([2, false]);
});

describeShared('Sluggan', () => {
  it('has the same chronologies in both layouts', async () => {
    const core = await readTable(sharedPath('data/sluggan/core.csv'));
    const [named, bare] = await Promise.all(
      ['chronologies.csv', 'chronologies-bclim.txt'].map(async (file) => {
        const known = { samples: core.rows.map(({ cells }) => cells[0]) };
        const table = await readTable(sharedPath(`data/sluggan/${file}`), { kind: 'chronologies', known });
        return toChronologies(table, core).chronologies;
      }),
    );
    expect(named).toHaveLength(1000);
    expect(named.every((ages, c) => ages.every((age, i) => Math.abs(age - bare[c][i]) < 1e-3))).toBe(true);
    const means = readRecords('reference/bclim/fixed-ages.csv').map((row) => 1000 * row.age_ka);
    expect(bare.reduce((sum, ages) => sum + ages[114], 0) / 1000).toBeCloseTo(means[114], 2);
  });
});
