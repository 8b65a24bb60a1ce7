import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { calibrationNames, crossValidate, pls } from '../../models/index.js';
import manifest from '../../package.json' with { type: 'json' };
import { describeShared, readRecords, sharedPath } from '../shared.js';
import { contents, readCsv, scratchFolder, varve, workspace } from './harness.js';

const root = join(import.meta.dirname, '../..');
const simulated = join(root, 'examples/simulated');
const manual = readFileSync(join(root, 'docs/model-files.md'), 'utf8');
const files = (folder, ...names) => names.flatMap((name) => [`--${name}`, join(folder, `${name}.csv`)]);

async function succeed(...args) {
  const out = scratchFolder();
  const { code, stderr } = await varve(...args, '--out', out);
  expect(code, stderr).toBe(0);
  return (name) => readCsv(join(out, `${name}.csv`));
}

function expectNear(rows, expected, column, tolerance) {
  expect(rows.map((row) => row.sample)).toEqual(expected.map((row) => row.sample));
  const errors = rows.map((row, k) => Math.abs(row.mean - expected[k][column]));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

/** The simulated core spans 6.5 °C, and a constant guess is wrong by 1.6 °C in the root mean square. */
function expectTruth(rows) {
  const truth = readCsv(join(simulated, 'core-truth.csv'));
  expect(rows).toHaveLength(truth.length);
  const error = Math.hypot(...rows.map((row, k) => row.mean - truth[k].temperature)) / Math.sqrt(rows.length);
  expect(error).toBeLessThan(0.7);
}

describe('the built package', () => {
  let folder;
  const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'varve-'));
    copyFileSync(join(root, 'package.json'), join(folder, 'package.json'));
    for (const name of ['node_modules', 'examples'])
      symlinkSync(join(root, name), join(folder, name), 'junction');
    execFileSync(process.execPath, [join(root, 'scripts/bundle.js'), folder]);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('runs the command of npm start twice, with the same result, and only with --force', () => {
    const start = manifest.scripts.start.split(' ').slice(1);
    const result = () => readCsv(join(folder, 'runs/simulated/reconstruction.csv'));
    expect(node(...start)).toMatchObject({ status: 0, stdout: expect.stringContaining('layer20') });
    const first = result();
    expectTruth(first);
    expect(node(...start).status).toBe(0);
    expect(result()).toEqual(first);
    expect(node(...start.filter((word) => word !== '--force'))).toMatchObject({ status: 2, stdout: '' });
  });

  it('loads no model and no library but commander for --help', () => {
    const hook = `export async function load(url, context, next) {
      const loaded = await next(url, context);
      const isLibrary = /node_modules\\/(?!commander)/.test(url);
      if (isLibrary || /DirichletMultinomial|ZodError/.test(loaded.source ?? '')) throw new Error(url);
      return loaded;
    }`;
    const asModule = (code) => `data:text/javascript,${encodeURIComponent(code)}`;
    const register = asModule(
      `import { register } from 'node:module'; register(${JSON.stringify(asModule(hook))});`,
    );
    expect(node('--import', register, manifest.bin.varve, '--help').status).toBe(0);
    expect(node('--import', register, manifest.bin.varve, 'models').status).toBe(1);
  });

  it("samples the manual's model on two threads, from a folder that has no packages", () => {
    const cwd = scratchFolder();
    const block = (language) => new RegExp(`\`\`\`${language}\n([^\`]*)\`\`\``).exec(manual)[1];
    writeFileSync(join(cwd, 'lakes.ts'), block('ts'));
    writeFileSync(join(cwd, 'lakes.json'), block('json'));
    const args = [
      join(folder, manifest.bin.varve),
      ...block('sh').trim().split(' ').slice(1),
      '--workers',
      '2',
    ];
    const run = () => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    expect(run()).toMatchObject({ status: 0, stdout: expect.stringContaining('rate[Round Loch]') });

    writeFileSync(join(cwd, 'lakes.ts'), `type Gone = 1;\n\nthrow new Error('no');`);
    args.push('--force');
    expect(run()).toMatchObject({ status: 2, stderr: 'error: lakes.ts, line 3: Error: no\n' });
  });

  it('leaves nothing that keeps a script alive after a run on threads', () => {
    const code = `import { model, Normal, sample } from 'varve';
      await sample(model((m) => void m.sample('x', Normal(0, 1)))(), { workers: 2, warn: false });
      const { workers } = process.report.getReport();
      console.log(workers.length, process.getActiveResourcesInfo().filter((name) => /Port|Time|Worker/.test(name)));`;
    expect(node('--input-type=module', '--eval', code)).toMatchObject({ status: 0, stdout: '2 []\n' });
  });

  it('bundles for a browser', () => {
    const entryPoints = [join(folder, 'dist/index.js')];
    const options = { entryPoints, bundle: true, write: false, format: 'esm', platform: 'browser' };
    expect(buildSync({ ...options, external: ['@tensorflow/*'] })).toMatchObject({
      errors: [],
      warnings: [],
    });
  });
});

describe('the simulated example', () => {
  it('is what its script writes', () => {
    const folder = scratchFolder();
    execFileSync(process.execPath, [join(simulated, 'simulate.js'), folder]);
    const shipped = Object.entries(contents(simulated)).filter(([name]) => name.endsWith('.csv'));
    expect(contents(folder)).toEqual(Object.fromEntries(shipped));
  });

  it.each(['wa', 'wapls', 'pls'])('is recovered by %s', async (model) => {
    const inputs = files(simulated, 'taxa', 'env', 'core');
    const table = await succeed('reconstruct', '--model', model, '--variable', 'temperature', ...inputs);
    expectTruth(table('reconstruction'));
  });
});

it.each(calibrationNames.filter((name) => name !== 'spatiotemporal'))(
  '%s leaves a core sample with no usable taxon empty, and warns',
  async (model) => {
    const { reconstruct, table, text } = workspace({
      taxa: readFileSync(join(simulated, 'taxa.csv')),
      env: readFileSync(join(simulated, 'env.csv')),
      core: 'sample,taxon12,stranger\nmixed,90,10\nblank,0,0\nforeign,0,100\n',
    });
    const warning = expect.stringContaining("No usable taxon in 2 core samples ('blank', 'foreign')");
    const short = model === 'zim-dp' ? ['--chains', '1', '--warmup', '50', '--draws', '50'] : [];
    expect(await reconstruct('--model', model, '--variable', 'temperature', ...short)).toMatchObject({
      code: 0,
      stderr: warning,
    });
    expect(JSON.parse(text('run.json')).warnings).toContainEqual(warning);
    const empty = { mean: '', sd: '', q025: '', q50: '', q975: '' };
    expect(table('reconstruction')).toMatchObject([
      { mean: expect.stringMatching(/\d/), unknown_share: '0.1' },
      { ...empty, unknown_share: '' },
      { ...empty, unknown_share: '1' },
    ]);
  },
);

it('lists every model with its options', async () => {
  const { stdout } = await varve('models');
  expect(stdout.match(/^\S+(?=: .*\n +--set )/gm)).toEqual(calibrationNames);
  expect(stdout).not.toContain('any value');
});

describe('the precision warning of tfjs', () => {
  // float32 holds numbers of this size to the nearest 32.
  const environment = [200000001, 400000003, 600000005, 800000011];
  const samples = ['a', 'b', 'c', 'd'];
  const float32 = expect.stringContaining('float32');

  it('reaches standard error and run.json', async () => {
    const env = `sample,pH\n${samples.map((site, i) => `${site},${environment[i]}\n`).join('')}`;
    const { validate, text } = workspace({ env });
    expect(await validate('--model', 'pls', '--backend', 'tfjs')).toMatchObject({ code: 0, stderr: float32 });
    expect(JSON.parse(text('run.json')).warnings).toContainEqual(float32);
    expect((await validate('--model', 'pls', '--force')).stderr).not.toEqual(float32);
  });

  it("reaches a caller's listener and the result", async () => {
    const rows = samples.map((_, i) => [i, 4 - i]);
    const training = { samples, taxa: ['warm', 'cold'], rows, variable: 'pH', environment };
    const heard = [];
    const { warnings } = await crossValidate(pls, training, {
      backend: 'tfjs',
      warn: (text) => heard.push(text),
    });
    expect(heard).toContainEqual(float32);
    expect(warnings).toEqual(heard);
  });
});

describeShared('SWAP', () => {
  const swap = (...names) => ['--variable', 'pH', ...files(sharedPath('data/swap'), 'taxa', 'env', ...names)];

  it.each([
    ['wa', [], 'wa', 'inverse', 1e-7],
    ['wapls', ['--set', 'components=2'], 'wapls', 'comp2', 1e-7],
    ['bumper', [], 'bumper', 'eta0.5_thr2_mean', 3e-4],
  ])(
    'gives the reference core and leave-one-out of %s',
    async (model, flags, reference, column, tolerance) => {
      const expected = (name) => readRecords(`reference/swap/${reference}-${name}.csv`);
      const core = await succeed('reconstruct', '--model', model, ...flags, ...swap('core'));
      expectNear(core('reconstruction'), expected('core'), column, tolerance);
      const validation = await succeed('validate', '--model', model, ...flags, ...swap());
      expectNear(validation('predictions'), expected('sites'), `loo_${column}`, tolerance);
    },
  );

  it('scores the WA-PLS that the randomisation test selects', async () => {
    const [scores] = (await succeed('validate', '--model', 'wapls', ...swap()))('performance');
    expect(Number(scores.rmsep)).toBeCloseTo(0.30666, 5);
  });
});
