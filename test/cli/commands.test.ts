import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { CHECK_FILES, FILES, varve, workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);

describe('reconstruct', () => {
  it('matches by name, keeps ids as text and writes every digit', async () => {
    const { reconstruct, table, text } = workspace();
    const { code, stdout, stderr } = await reconstruct();
    expect(code).toBe(0);
    expect(text('reconstruction.csv')).toMatch(/^sample,variable,mean,sd,q025,q50,q975,unknown_share\n/);
    const [first, second] = table('reconstruction');
    expect(first).toMatchObject({ sample: '00.3', variable: 'pH', mean: '4', sd: '0.5', unknown_share: '0' });
    expect(Number(first.q975)).toBeCloseTo(4 + 0.5 * 1.959963984540054, 13);
    expect([second.sample, Number(second.mean)]).toEqual(['1e2', 13 / 3]);
    expect(text('optima.csv')).toBe('taxon,optimum\ncold,3\nmild,5\nwarm,7\n');
    expect(stdout).toMatch(/^pH by toy\n +taxa +3\n[^]*1e2 +pH +4\.333 /);
    expect(stderr).toMatch(
      /^note: Fitted 4 sites.\nWrote to out: optima.csv, reconstruction.csv, .*, run.json\n$/,
    );
  });

  it('records the run', async () => {
    const { reconstruct, text, path } = workspace();
    await reconstruct(
      '--preset',
      'wide',
      '--set',
      'sd=0.25',
      '--set',
      'shift=-1',
      '--seed',
      '7',
      '--chains',
      '2',
    );
    const record = JSON.parse(text('run.json'));
    expect(record).toMatchObject({
      formatVersion: 1,
      version: manifest.version,
      model: 'toy',
      preset: 'wide',
      options: { sd: 0.25, shift: -1, form: 'grid', fault: 'none' },
      backend: 'wasm',
      seed: 7,
      sampler: { chains: 2 },
      inputs: {
        core: { path: path('core.csv'), sha256: createHash('sha256').update(FILES.core).digest('hex') },
      },
      summary: { pH: { taxa: 3 } },
      warnings: [],
      notes: ['Fitted 4 sites.', expect.stringContaining('ignores --chains')],
      files: [...CHECK_FILES, 'optima.csv', 'reconstruction.csv'].sort(),
    });
    expect(record.command.slice(0, 4)).toEqual(['varve', 'reconstruct', '--model', 'toy']);
    expect(record.cpuSeconds).toBeGreaterThan(0);
  });

  it('keeps variables apart', async () => {
    const { reconstruct, table } = workspace();
    const { stderr } = await reconstruct('--variable', 'pH,T');
    const means = table('reconstruction').map(({ variable, mean }) => [variable, Number(mean)]);
    expect(means).toEqual([
      ['pH', 4],
      ['pH', 13 / 3],
      ['T', -4],
      ['T', -13 / 3],
    ]);
    expect([table('optima-pH')[0].optimum, table('optima-T')[0].optimum]).toEqual(['3', '-3']);
    expect(stderr).toContain('note: T: Fitted 4 sites.');
  });

  it('makes distinct file names of any variable names', async () => {
    const { reconstruct, path } = workspace({ env: FILES.env.replace('pH,T', 'a/b,A b') });
    await reconstruct('--variable', 'a/b,A b');
    expect(readdirSync(path('out'))).toEqual(
      expect.arrayContaining(['optima-a_b-1.csv', 'optima-A_b-2.csv']),
    );
  });

  it('matches names whose accents and spaces are encoded differently', async () => {
    const { reconstruct, table } = workspace({
      taxa: FILES.taxa.replace('cold', 'Iso\u00EBtes sp'),
      core: FILES.core.replace('cold', 'Isoe\u0308tes\u00A0sp'),
    });
    await reconstruct();
    expect(table('reconstruction')[0]).toMatchObject({ mean: '4', unknown_share: '0' });
  });

  it('adds depths and ages by sample name', async () => {
    const { reconstruct, text } = workspace({
      ages: 'sample,depth_cm,note,Age\nx,9,,9\n1e2,2,ash,\n00.3,0.5,,-40\n',
    });
    await reconstruct();
    expect(text('reconstruction.csv')).toMatch(
      /,unknown_share,depth_cm,Age\n00\.3,.*,0\.5,-40\n1e2,.*,2,\n$/,
    );
  });

  it('leaves empty, with a warning, a sample that has no usable taxon', async () => {
    const { reconstruct, text } = workspace({ core: 'sample,cold,new\nx,9,1\ny,0,5\nz,0,0\n' });
    const { code, stderr } = await reconstruct('--set', 'form=grid');
    expect(code).toBe(0);
    expect(text('reconstruction.csv')).toMatch(/,0\.1\ny,pH,,,,,,1\nz,pH,,,,,,\n$/);
    expect(stderr).toContain("warning: No usable taxon in 2 core samples ('y', 'z')");
    expect(JSON.parse(text('run.json')).warnings).toHaveLength(1);
  });

  it('warns of a pile-up at the edge of the grid, and of extrapolation', async () => {
    const { stderr } = await workspace().reconstruct('--set', 'form=grid', '--set', 'shift=6');
    expect(stderr).toMatch(/^warning: .* edge of the grid.*\nwarning: .* outside the training range/m);
  });

  it('keeps names from running as formulas or as terminal codes', async () => {
    const { reconstruct, table } = workspace({
      taxa: FILES.taxa.replace('mild', '=1+1'),
      core: 'sample,cold\n@A1,1\n-5,1\n"-x, ""y""",1\n\x1b[2J,1\n',
    });
    const { stdout } = await reconstruct('--variable', 'T');
    expect(table('optima')[1]).toEqual({ taxon: "'=1+1", optimum: '-5' });
    expect(table('reconstruction').map((row) => row.sample)).toEqual(["'@A1", '-5', `'-x, "y"`, '\x1b[2J']);
    expect(stdout).not.toContain('\x1b');
  });

  it.each([
    ['a byte-order mark', (text) => `\uFEFF${text}`],
    ['mixed line ends', (text) => text.replace('\n', '\r\n').replace(/\n$/, '\r')],
    ['empty rows', (text) => `\n${text.replaceAll('\n', '\n,,\n')}`],
    ['quotes', (text) => text.replace(/[^,\n]+/g, '"$&"')],
    ['spaces', (text) => text.replaceAll(',', ' , ')],
    ['no name for the first column', (text) => text.replace('sample', '')],
  ])('reads files with %s', async (_, change) => {
    const clean = workspace();
    const changed = workspace(
      Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, change(text)])),
    );
    await clean.reconstruct();
    await changed.reconstruct();
    expect(changed.text('reconstruction.csv')).toBe(clean.text('reconstruction.csv'));
  });
});

describe('validate', () => {
  it('writes predictions and scores, with an empty site in the open', async () => {
    const { validate, text, table } = workspace({
      taxa: `${FILES.taxa}e,0,0,0\n`,
      env: `${FILES.env}e,,5,0\n`,
    });
    const { code, stdout, stderr } = await validate('--scheme', 'loo');
    expect(code).toBe(0);
    expect(text('predictions.csv')).toMatch(
      /^sample,variable,observed,mean,sd,q025,q50,q975,.*\na,pH,2,4,0\.5,[^]*\ne,pH,5,{8}\n$/,
    );
    expect(text('performance.csv')).toMatch(/^model,variable,rmsep,r2,mean_bias,max_bias,coverage95,crps,/);
    const [scores] = table('performance');
    expect(scores).toMatchObject({
      model: 'toy',
      max_bias: '2',
      coverage95: '0.5',
      predicted: '4',
      sites: '5',
    });
    expect(Number(scores.rmsep)).toBeCloseTo(Math.sqrt(20 / 9), 14);
    expect(stdout).toMatch(/toy +pH +1\.491/);
    expect(stderr).toContain("warning: Left out of the calibration: 1 training site with no taxa ('e')");
  });
});

it('describes a model', async () => {
  const { stdout } = await varve('models', 'toy');
  expect(stdout).toContain('--set sd=...  a number > 0 (default: 0.5)\n      Width of every posterior\n');
  expect(stdout).toContain('--preset wide  sd=2 form=grid\n');
});

it('gives its version and its help', async () => {
  expect(await varve('--version')).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
  expect(await varve('--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('reconstruct') });
  expect(await varve()).toMatchObject({ code: 2, stderr: expect.stringContaining('Usage') });
});

describe('the checks of reconstruct', () => {
  it('writes the analogues, the diversity and the main taxa of every reconstruction', async () => {
    const { reconstruct, table, text } = workspace();
    expect((await reconstruct()).code).toBe(0);
    const [first] = table('analogue-quality');
    expect(first).toMatchObject({ sample: '00.3', site: 'a', quality: 'good' });
    expect(Number(first.distance)).toBeCloseTo(2 - Math.sqrt(3), 14);
    expect(table('training-distances').length).toBe(101);
    expect(text('diversity.csv')).toContain('\ncore,sample,00.3,2,1.6\n');
    expect(text('main-taxa.csv')).toMatch(
      /^sample,taxon,percent\n00.3,cold,75\n1e2,cold,66.6+7?\n00.3,warm,25\n/,
    );
    // The core's taxa come first, and absences have no row.
    expect(
      table('main-taxa-training')
        .map(({ sample, taxon }) => `${sample} ${taxon}`)
        .join(),
    ).toBe('a cold,b cold,c warm,d warm,b mild,c mild');
    expect(text('training-sites.csv')).toBe('sample,variable,observed\na,pH,2\nb,pH,4\nc,pH,6\nd,pH,8\n');
  });

  it('tests each variable against random ones, and leaves the reconstruction as it was', async () => {
    const { reconstruct, table, text } = workspace({
      core: 'sample,warm,mild,cold\nx,1,0,3\ny,1,2,2\nz,4,1,0\n',
    });
    await reconstruct('--variable', 'pH,T');
    const plain = text('reconstruction.csv');
    const { code, stdout } = await reconstruct('--variable', 'pH,T', '--significance', '19', '--force');
    expect([code, text('reconstruction.csv')]).toEqual([0, plain]);
    expect(stdout).toContain('Against random variables');
    const [pH, T] = table('significance');
    // T is −pH.
    expect(Number(T.explained)).toBeCloseTo(Number(pH.explained), 12);
    const higher = table('significance-null').filter(
      ({ variable, explained }) => variable === 'pH' && Number(explained) >= Number(pH.explained),
    );
    expect(pH).toMatchObject({ p: String((1 + higher.length) / 20), replicates: '19', samples: '3' });
    expect((await reconstruct('--significance', '0', '--force')).code).toBe(2);
  });
});
