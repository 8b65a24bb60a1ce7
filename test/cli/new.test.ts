// `varve new`: each copy gives the built-in's numbers, and holds its declaration.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { coreOfSites, simulatedSeries, simulatedTrainingSet } from '../../cli/check/stand-ins.js';
import { chooseCalibration } from '../../cli/model-file/calibration.js';
import { copyOf } from '../../cli/variants/copy.js';
import { createLibrary } from '../../cli/variants/modules.js';
import { calibrationNames, reconstruct, reconstructCores } from '../../index.js';
import { threadIds } from '../../inference/workers/pool.js';
import { contents, scratchFolder, varve, workspace } from './harness.js';

async function copy(from, folder = scratchFolder()) {
  const path = join(folder, `my-${from}.ts`);
  const run = await varve('new', path, '--from', from);
  expect(run.code, run.stderr).toBe(0);
  return { path, text: readFileSync(path, 'utf8'), stdout: run.stdout };
}

const training = simulatedTrainingSet();
const core = coreOfSites(training);

/** The posteriors and all tables of a short run. */
async function resultsOf(model) {
  const calibration = await chooseCalibration(model);
  const tables = [];
  const settings = {
    sampler: { chains: 1, warmup: 5, draws: 5 },
    warn() {},
    onTable: ({ name, rows }) => void tables.push([name, [...rows]]),
  };
  const { posteriors } = calibration.usesAges
    ? (await reconstructCores(calibration, training, [core], settings)).cores[0]
    : await reconstruct(calibration, training, core, settings);
  expect(posteriors.filter(Boolean)).toHaveLength(core.samples.length);
  return { posteriors, tables };
}

/** A prior, or for an estimator a part of its formula. */
const EDITS = {
  bummer: ['Uniform(...priors.peakRange)', 'Uniform(1, 5)'],
  bumper: ['evenly((2 * t) / 3, 3 * t', 'evenly(t, 2 * t'],
  ensemble: ['stacking: leastVarianceWeights', 'stacking: equalWeights'],
  mat: ['first.sqrt().sub(second.sqrt())', 'first.sub(second)'],
  spatiotemporal: ['Gamma(problem.kappa)', 'Gamma({ shape: 50, scale: 1e6 })'],
  wa: ['const weighted = sample.mul(', 'const weighted = sample.sqrt().mul('],
  wapls: ['const weighted = sample.mul(', 'const weighted = sample.sqrt().mul('],
  pls: [/log1p\(\)/g, 'sqrt()'],
  'zim-dp': ['Normal(optimumMean, tolerance)', 'Normal(optimumMean, tolerance.mul(3))'],
};

const LONG = Boolean(process.env.VARVE_LONG);
const SLOW = ['ensemble', 'spatiotemporal', 'zim-dp'];

describe.each(calibrationNames)('the copy of %s', (from) => {
  it('imports only the package, and loads under its own name', async () => {
    const { path, text } = await copy(from);
    expect(text.match(/\bfrom '.*'|\bimport\(/g)).toEqual(["from 'varve'"]);
    expect((await chooseCalibration(path)).name).toBe(`my-${from}`);
  });

  it.runIf(LONG || !SLOW.includes(from))('gives the same numbers, and others once it is edited', async () => {
    const { path, text } = await copy(from);
    const original = await resultsOf(from);
    expect(await resultsOf(path)).toEqual(original);

    const edited = text.replace(...EDITS[from]);
    expect(edited).not.toBe(text);
    writeFileSync(path, edited);
    expect((await resultsOf(path)).posteriors).not.toEqual(original.posteriors);
  });
});

it.runIf(LONG).each([
  ['volatility', ['--variable', 'T', '--series'], ["'mu', Normal(0, data.priorSd)", "'mu', Normal(3, 0.1)"]],
  [
    'history',
    ['--ages', 'AGES', '--mdp'],
    [/InverseGaussian\(\{ mean\b/, 'InverseGaussian({ mean: mean.mul(9)'],
  ],
])('the copy of %s runs in its own command, and in no other', async (from, flags, edit) => {
  const { samples, ages, values } = simulatedSeries();
  const { path, folder, validate, text } = workspace({
    volatility: `sample,age,T\n${samples.map((name, s) => [name, ages[s], values[s]]).join('\n')}`,
    history: `sample,T\n${samples.flatMap((name, s) => [-1, 0, 1].map((d) => [name, values[s] + d])).join('\n')}`,
  });
  const mine = await copy(from, folder);
  async function historyOf(...model) {
    const inputs = [
      ...flags.map((flag) => flag.replace('AGES', path('volatility.csv'))),
      path(`${from}.csv`),
    ];
    const short = ['--chains', '1', '--warmup', '5', '--draws', '10', '--force', '--out', path('out')];
    const run = await varve(from, ...model, ...inputs, ...short);
    expect(run.code, run.stderr).toBe(0);
    return text('history.csv');
  }
  const original = await historyOf();
  expect(await historyOf('--model', mine.path)).toBe(original);
  expect(JSON.parse(text('run.json'))).toMatchObject({
    model: `my-${from}`,
    inputs: { model: { path: mine.path } },
  });
  writeFileSync(mine.path, mine.text.replace(...edit));
  expect(await historyOf('--model', mine.path)).not.toBe(original);
  expect((await validate('--model', mine.path, '--force')).stderr).toContain(`Run it with: varve ${from}`);
});

it('runs a copy on worker threads, in a project with other settings and another varve', async () => {
  const { folder, path, reconstruct } = workspace();
  mkdirSync(path('node_modules/varve'), { recursive: true });
  writeFileSync(path('node_modules/varve/index.js'), "throw new Error('another version');");
  writeFileSync(path('package.json'), '{ "type": "commonjs" }');
  writeFileSync(
    path('tsconfig.json'),
    '{ "extends": "./missing.json", "compilerOptions": { "target": "es5" } }',
  );
  const mine = await copy('bummer', folder);
  const [, line] = /line (\d+) +bummerModel/.exec(mine.stdout);
  expect(mine.text.split('\n')[line - 1]).toMatch(/^const bummerModel = model\(/);

  async function tables(model, workers) {
    const short = ['--chains', '2', '--warmup', '10', '--draws', '10', '--force'];
    const run = await reconstruct('--model', model, '--workers', workers, ...short);
    expect(run.code, run.stderr).toBe(0);
    // The records of a run name its model, and so differ.
    return Object.entries(contents(path('out'))).filter(([name]) => name.endsWith('.csv'));
  }
  const original = await tables('bummer', '1');
  expect(original.map(([name]) => name)).toContain('reconstruction.csv');
  expect(threadIds()).toEqual([]);
  expect(await tables(mine.path, '2')).toEqual(original);
  expect(threadIds()).not.toEqual([]);
});

it('keeps apart the names that modules share, and orders what runs at once', () => {
  const library = createLibrary({
    '/models/index.ts': '',
    '/models/registry.ts': "const LOADERS = { toy: async () => (await import('./toy/toy.js')).toy };",
    '/models/toy/toy.ts': `import { size as other } from '../other.js';
const size = other.size + 1;
const sum = (limit) => size + other.size + limit;
export const toy = { name: 'toy', total: sum(100) };`,
    '/models/other.ts': `const limit = 5, unused = 0;
const sum = (size) => 2 * size;
const Math2 = Math.max(sum(limit), 0);
export const size = { size: Math2, sum };
export const neverUsed = missing();`,
  });
  const script = copyOf('toy', 'mine', library).text.replace(/import \{[^}]*\} from 'varve';/, '');
  expect(new Function(script.replace('export default', 'return'))()).toEqual({ name: 'mine', total: 121 });
});

describe('varve new refuses', () => {
  it.each([
    ['mine', 'bumer', /no built-in model 'bumer'.*bummer, bumper/],
    ['wa', 'wa', /wa is a built-in model.*my-wa/],
    ["it's", 'wa', /cannot name a model/],
    ['absent/mine', 'wa', /there is no folder/],
  ])('%s from %s', async (name, from, message) => {
    const folder = scratchFolder();
    const run = await varve('new', join(folder, name), '--from', from);
    expect(run).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
    expect(contents(folder)).toEqual({});
  });

  it('to overwrite a file', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'mine.ts'), 'my work');
    const run = await varve('new', join(folder, 'mine'), '--from', 'mat');
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('exists already') });
    expect(contents(folder)).toEqual({ 'mine.ts': 'my work' });
  });
});
