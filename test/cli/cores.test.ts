import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cores, training } from '../models/spatiotemporal/lakes.js';
import { varve, workspace } from './harness.js';

const csv = (header, rows) => [header, ...rows].map((row) => `${row}\n`).join('');
const counts = ({ samples, taxa, rows }) =>
  csv(
    ['sample', ...taxa],
    rows.map((row, i) => [samples[i], ...row]),
  );
const ages = (core) =>
  csv(
    'sample,depth,age',
    core.ages.map((age, i) => [core.samples[i], 10 * i, age]),
  );
const envOf = (scale) =>
  csv(
    'sample,lat,lon,T',
    training.places.map(({ lat, lon }, i) => [
      training.samples[i],
      lat,
      lon,
      scale * training.environment[i],
    ]),
  );

const FILES = {
  taxa: counts(training),
  env: envOf(1),
  cores: 'core,lat,lon,T\nnorth,61,15,4\nsouth,59,15,6\n',
  'core-north': counts(cores[0]),
  'core-north-ages': ages(cores[0]),
  'core-south': counts(cores[1]),
  'core-south-ages': ages(cores[1]),
};
const SHORT = ['--chains', '1', '--warmup', '60', '--draws', '60', '--workers', '1'];
const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);

function district(changes = {}) {
  const space = workspace({ ...FILES, ...changes });
  const { path } = space;
  async function command(name, ...extra) {
    const inputs = ['--taxa', path('taxa.csv'), '--env', path('env.csv'), '--variable', 'T'];
    const result = await varve(
      name,
      '--model',
      'spatiotemporal',
      ...inputs,
      '--out',
      path('out'),
      ...SHORT,
      ...extra,
    );
    return { ...result, stderr: result.stderr.replaceAll(path('/'), '') };
  }
  const run = (...extra) => command('reconstruct', '--cores', path('cores.csv'), ...extra);
  const parameters = () => space.table('summary').map(({ parameter }) => parameter);
  return { ...space, command, run, parameters, record: () => JSON.parse(space.text('run.json')) };
}

const succeeds = async (running) => {
  const { code, stderr } = await running;
  expect(code, stderr).toBe(0);
};
const truth = cores.flatMap((core) => core.truth);
function expectTruth(rows, values = truth, scale = 1) {
  expect(rows).toHaveLength(values.length);
  rows.forEach(({ mean, sd }, i) => {
    expect(Math.abs(mean - scale * values[i])).toBeLessThan(4 * sd);
    expect(Number(sd)).toBeLessThan(scale);
  });
}

describe('spatiotemporal', () => {
  it('reconstructs cores on their own samples and on the union chronology', async () => {
    const { run, table, text, parameters, record } = district();
    await succeeds(run());
    const [own, history] = [table('reconstruction'), table('history')];
    expect(text('reconstruction.csv')).toMatch(/^sample,variable,mean,sd,q025,q50,q975,core,hpd_lower,/);
    expectTruth(own);
    expect(own[0]).toMatchObject({ core: 'north', sample: 'north1', age: '-40', depth: '0' });
    expect(own[2].mean).toBe(own[3].mean);

    const union = ['-40', '0', '200', '300', '500', '900', '1200', '1400', '1700', '2000'];
    expect(history.map(({ age }) => age)).toEqual([...union, ...union]);
    expect(history.filter((row) => row.in_core === '0').map(({ core, age }) => core + age)).toEqual([
      'south-40',
      'south2000',
    ]);
    const summary = new Map(table('summary').map((row) => [row.parameter, row]));
    for (const row of own) {
      const dated = history.find(({ core, age }) => core === row.core && age === row.age);
      expect(dated).toMatchObject({ mean: row.mean, hpd_lower: row.hpd_lower });
      expect(Number(dated.band_upper)).toBeGreaterThanOrEqual(Number(row.band_upper));
      expect(Number(summary.get(`x[${row.sample}]`).mean)).toBeCloseTo(Number(row.mean), 10);
    }
    expect(
      parameters()
        .filter((name) => !/^x\[|taxon[2-5]/.test(name))
        .join(' '),
    ).toBe('alpha[taxon1] beta[taxon1] gamma[taxon1] kappa nu[1] nu[2] nu[3] omega[1] omega[2] omega[3]');

    const { inputs, summary: figures } = record();
    expect(Object.keys(inputs).join(' ')).toBe('env taxa cores core:north ages:north core:south ages:south');
    expect(inputs['ages:south'].sha256).toBe(
      createHash('sha256').update(FILES['core-south-ages']).digest('hex'),
    );
    expect(figures.T).toMatchObject({ coupling: 'spatial', dates: 10 });
  });

  it('takes two lakes at one place, a variable in thousandths, named files and a simulation', async () => {
    const { run, table, path, record, parameters } = district({
      env: envOf(1000),
      cores:
        'core,lat,lon,T,core_file,ages_file\nnorth,61,15,4000,,\ntwin,61,15,,core-north.csv,core-north-ages.csv\n',
      model: csv(
        'year,T',
        Array.from({ length: 200 }, (_, i) => [2000 - 10 * i, 2000 * Math.sin(i / 50)]),
      ),
    });
    await succeeds(
      run('--simulation', path('model.csv'), ...set('covariance=plugin', 'feedback=joint', 'steps=brownian')),
    );
    expectTruth(table('reconstruction'), [...cores[0].truth, ...cores[0].truth], 1000);
    expect(parameters()).toEqual(
      expect.arrayContaining(['x[north,north1]', 'x[twin,north1]', 'alpha[taxon1]']),
    );
    expect(parameters()).not.toContain('nu[1]');
    expect(record().inputs).toHaveProperty('simulation');
  });

  it("runs the paper's plan on cores with no places and no modern values", async () => {
    const { run, table, record } = district({ cores: 'core\nnorth\nsouth\n' });
    await succeeds(run(...set('plan=paper'), '--warmup', '200', '--draws', '200'));
    expectTruth(table('reconstruction'));
    expect(record().summary.T.coupling).toBe('shared');
    expect(record().notes).toContainEqual(expect.stringContaining('gibbs(kappa)'));
  });

  it('runs independent cores as it runs each alone, and leaves an empty sample empty', async () => {
    const { run, command, table, path, parameters, record } = district({
      'core-south': `${FILES['core-south']}blank,0,0,0,0,0\n`,
      'core-south-ages': `${FILES['core-south-ages']}blank,99,1800\n`,
    });
    await succeeds(run(...set('coupling=independent')));
    const south = table('reconstruction').slice(7);
    expect(south[5]).toMatchObject({ sample: 'blank', mean: '', band_lower: '' });
    expect(record().warnings).toContainEqual(expect.stringMatching(/^Core 'south': No usable taxon/));
    expect(table('history').map(({ age }) => Number(age))).toEqual(
      cores.flatMap((core) => [...new Set(core.ages)]),
    );
    expect(parameters()).toEqual(expect.arrayContaining(['kappa[north]', 'kappa[south]', 'beta[taxon1]']));

    const alone = ['--core', path('core-south.csv'), '--ages', path('core-south-ages.csv'), '--force'];
    await succeeds(command('reconstruct', ...alone, ...set('modern=6')));
    expect(table('reconstruction')).toEqual(south);
    expect(parameters()).toContain('kappa');
  });

  it.each([
    [
      { 'core-south-ages': FILES['core-south-ages'].replace(',1200', ',850') },
      /core-south-ages.csv, row 5 .* younger than 900/,
    ],
    [
      { 'core-south-ages': FILES['core-south-ages'].replace(',1200', ',') },
      /core-south-ages.csv, row 5 .* has no age/,
    ],
    [
      { cores: 'core,ages_file\nnorth,\nsouth,lost.csv\n' },
      /cores.csv, row 3.* no ages, since there is no file lost.csv/,
    ],
    [{ cores: 'core\neast\n' }, /cores.csv, row 2.* no file core-east.csv/],
    [{ cores: 'core\nnorth\nnorth\n' }, /cores.csv, row 3.* also the name of row 2/],
    [{ cores: FILES.cores.replace('59,15', '95,15') }, /cores.csv, row 3 .* 95 is not a latitude/],
    [{ cores: FILES.cores.replace('59,15', '59,') }, /cores.csv, row 3 .* the coordinate is blank/],
    [{ cores: FILES.cores.replace(',6\n', ',warm\n') }, /cores.csv, row 3 .* is not a number/],
    [{ cores: 'core,lat\nnorth,61\n' }, /cores.csv, row 1.* no column 'lon'/],
    [
      { env: FILES.env.replace(/lake1,55,[^,]*/, 'lake1,55,-400') },
      /env.csv, row 2 .* -400 is not a longitude/,
    ],
    [{ cores: 'core,lat,lon\nnorth,61,15\nsouth,,\n' }, /'south' has none.* coupling=shared/],
  ])('refuses bad input before it samples (%#)', async (changes, message) => {
    const { run, path } = district(changes);
    const { code, stderr } = await run(...set('coupling=spatial'));
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toContain('Plan:');
    expect(existsSync(path('out'))).toBe(false);
  });

  it('writes ages in years, whatever unit they came in', async () => {
    const inKa = { ...cores[0], ages: cores[0].ages.map((age) => age / 1000) };
    const { run, table } = district({ cores: 'core\nnorth\n', 'core-north-ages': ages(inKa) });
    await succeeds(run('--age-unit', 'ka'));
    expect(table('reconstruction').map(({ age }) => Number(age))).toEqual(cores[0].ages);
  });

  it('refuses what it cannot do, and says what can', async () => {
    const { command, run, path } = district();
    const refusal = (text) => ({ code: 2, stderr: expect.stringContaining(text) });
    expect(await command('validate')).toMatchObject(refusal('Validate the model bummer'));
    expect(await command('reconstruct')).toMatchObject(refusal('There is no core'));
    expect(await command('reconstruct', '--core', path('core-north.csv'))).toMatchObject(
      refusal('with --ages'),
    );
    expect(await run('--core', path('core-north.csv'))).toMatchObject(refusal('cannot be used with'));
    expect(await run('--simulation', path('env.csv'))).toMatchObject(refusal('no column of times'));
    expect(await run('--model', 'wa', '--simulation', path('env.csv'))).toMatchObject(refusal('no use for'));
  });
});

describe('--cores with other models', () => {
  it('needs no ages or places, and warns of each core by name', async () => {
    const { run, table, path, record } = district({
      cores: 'core\nnorth\nhot\n',
      'core-hot': 'sample,taxon5\nnorth1,300\n',
    });
    await succeeds(run('--model', 'wa'));
    expect(table('reconstruction').slice(6)).toMatchObject([
      { core: 'north', sample: 'north7', age: '2000' },
      { core: 'hot', sample: 'north1', age: '' },
    ]);
    expect(record().warnings).toEqual([expect.stringMatching(/^Core 'hot': .* outside the training range/)]);
    expect(existsSync(path('out/history.csv'))).toBe(false);
  });

  it("keeps each core's tables and parameters apart", async () => {
    const { run, table, parameters } = district();
    await succeeds(run('--model', 'bumper'));
    expect(table('posteriors').map(({ core }) => core)).toEqual(
      cores.flatMap(({ name, ages }) => ages.map(() => name)),
    );
    await succeeds(run('--model', 'bummer', '--force', ...set('feedback=joint')));
    expect(parameters()).toEqual(
      expect.arrayContaining(['beta[north,taxon1]', 'beta[south,taxon1]', 'x[south1]']),
    );
    expectTruth(table('reconstruction'));
  });
});
