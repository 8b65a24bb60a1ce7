// What the figures compute, against outside answers, and that each kind of run is drawn.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { coverageTable } from '../../cli/commands/validate/coverage.js';
import { tracesOf } from '../../cli/commands/job/traces.js';
import { SOURCES } from '../../cli/report/figures/curves.js';
import { likelihoods } from '../../cli/report/figures/likelihoods.js';
import { densestRegions } from '../../cli/report/figures/marginals.js';
import { intervalBiases } from '../../cli/report/figures/predicted.js';
import { binomialRange } from '../../cli/report/figures/ranges.js';
import { namedRows } from '../../cli/report/figures/rows.js';
import { validatedSites } from '../../cli/report/figures/sites.js';
import { rankCounts } from '../../cli/report/figures/traces.js';
import { makeReport } from '../../cli/report/report.js';
import { groupRows, parseTable, readRun } from '../../cli/report/run.js';
import { filterTable, joinTables } from '../../models/chains.js';
import { scratchFolder, varve } from './harness.js';

const example = (name) => join(import.meta.dirname, '../../examples', name);
const simulated = (flag, name = flag) => [`--${flag}`, example(`simulated/${name}.csv`)];
const TRAINING = [...simulated('taxa'), ...simulated('env'), '--variable', 'temperature'];
const SHORT = ['--chains', '2', '--warmup', '20', '--draws', '20', '--workers', '1'];

async function runOf(...args) {
  const out = join(scratchFolder(), 'out');
  const { code, stderr } = await varve(...args, '--out', out);
  expect(code, stderr).toBe(0);
  return { out, run: readRun(out) };
}

/** The names of the figures, once each is known to be drawn whole. */
function drawn(run) {
  const { files, failures } = makeReport(run);
  expect(failures).toEqual([]);
  const figures = [...files].filter(([name]) => name.endsWith('.svg'));
  for (const [name, text] of figures) expect(text, name).not.toMatch(/NaN|undefined|Infinity/);
  return figures.map(([name]) => name.slice('figure-'.length, -'.svg'.length));
}

describe('what is computed for a figure', () => {
  test("the band of chance is that of R's qbinom", () => {
    expect(binomialRange(100, 0.5)).toEqual([40, 60]);
    expect(binomialRange(100, 0.95)).toEqual([90, 99]);
    expect(binomialRange(10, 0.95)).toEqual([8, 10]);
  });

  test('the densest regions of normals are their central ones, with an interval for each mode', () => {
    const near = (...ends) => ends.map((end) => expect.closeTo(end, 0.5));
    const [outer, inner] = densestRegions([{ weight: 1, mean: 10, sd: 2 }], [0.95, 0.5]);
    expect([outer, inner]).toEqual([[near(6.08, 13.92)], [near(8.651, 11.349)]]);
    const twins = [0, 10].map((mean) => ({ weight: 0.5, mean, sd: 1 }));
    expect(densestRegions(twins, [0.95])).toEqual([[near(-1.96, 1.96), near(8.04, 11.96)]]);
  });

  test('ranks show chains that are apart, and ties favour no chain', () => {
    // prettier-ignore
    expect(rankCounts([[1, 2, 3, 5], [8, 4, 7, 6]], 2)).toEqual([[3, 1], [1, 3]]);
    // prettier-ignore
    expect(rankCounts([[0, 0, 0, 0], [0, 0, 0, 0]], 2)).toEqual([[2, 2], [2, 2]]);
  });

  test('coverage counts the sites inside each central interval, and skips those with no prediction', () => {
    const draws = Float64Array.from({ length: 101 }, (_, k) => 100 - k);
    const posteriors = [{ kind: 'normal', mean: 0, sd: 1 }, { kind: 'draws', draws }, undefined];
    const { rows } = coverageTable([{ variable: 'x', observed: [1, 62, 0], posteriors }]);
    // 1 sd is inside from 68%, and the 62nd percentile from 24%.
    expect(rows.map((row) => row[2])).toEqual([0, 0, 0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1]);
    expect(rows[9]).toEqual(['x', 0.95, 1, 2]);
  });

  test("BUMPER's curve is the mean of its exponential below 100%", () => {
    const taxa = parseTable(
      'taxon,optimum,tolerance,abundance,tolerance_scaling,presence\npine,0,1,100,0.5,0.8\n',
    );
    const run = { record: { model: 'bumper', inputs: {}, options: {} }, table: () => taxa };
    const [peak, flank, far] = SOURCES[0](run, 'x', [0, 2, 99]).of('pine').line;
    // ∫ y exp(−y / 100) dy / ∫ exp(−y / 100) dy from 0 to 100.
    expect(peak.ifPresent).toBeCloseTo((100 * (Math.E - 2)) / (Math.E - 1), 10);
    expect(flank.y / flank.ifPresent).toBeCloseTo(0.8 / Math.E, 10);
    expect(far.y).toBe(0);
  });

  test('long names that differ at the end stay apart', () => {
    const { y } = namedRows(
      ['tmcmc(x, repeat=50, scale=0.15)', 'wapls:components=2 − wapls:components=3'],
      [],
    );
    expect(y.ticks.map(y.tickFormat)).toEqual([
      'tmcmc(x, repeat=50,\nscale=0.15)',
      'wapls:components=2 −\nwapls:components=3',
    ]);
  });

  test('traces follow their rows through joins and filters, and long chains are thinned', () => {
    const summary = (rows) => ({
      name: 'summary',
      columns: ['parameter', 'ess_bulk', 'rhat'],
      rows,
      traces: rows.map(([, ess], row) => ({ row, chains: [new Float64Array(1001).fill(ess)] })),
    });
    // prettier-ignore
    const joined = joinTables([
      summary([['gone', 1, 9], ['fixed', NaN, NaN], ['fine', 900, 1], ['slow', 20, 1.02]]),
      summary([['stuck', 30, Infinity], ['slower', 10, 1.01], ['apart', 800, 1.5]]),
    ]);
    const { rows } = tracesOf(filterTable(joined, ([name]) => name !== 'gone'));
    const first = rows.filter(([, , draw]) => draw === 1).map(([name, , , value]) => `${name} ${value}`);
    expect(first).toEqual(['stuck 30', 'apart 800', 'slower 10', 'slow 20']);
    expect([rows.length, rows[333][2]]).toEqual([4 * 334, 1000]);
  });
});

describe('each kind of run', () => {
  test('a validation, whose figures agree with its scores', async () => {
    const { out, run } = await runOf('validate', '--model', 'bumper', ...TRAINING);
    const names = ['predicted', 'coverage', 'adequacy', 'responses', 'likelihoods'];
    expect(drawn(run)).toEqual(expect.arrayContaining(names.map((name) => `${name}-temperature`)));
    const [scores] = run.table('performance').rows;
    const biases = intervalBiases(validatedSites(run)[0][1]).map(({ bias }) => Math.abs(bias));
    expect(Math.max(...biases)).toBeCloseTo(scores.number('max_bias'), 10);
    expect(run.table('coverage').rows.at(-1).number('coverage')).toBe(scores.number('coverage95'));

    const [sample, taxa] = [...groupRows(run.table('likelihoods').rows, 'sample')].at(-1);
    const [{ title, panels }] = likelihoods(readRun(out, sample));
    expect(title).toContain(sample);
    expect(panels[0].y.ticks).toHaveLength(taxa.length + 1);
  });

  test('names with quotes, commas and markup find their likelihoods, and stay text', async () => {
    const folder = scratchFolder();
    const [header, first] = readFileSync(example('simulated/core.csv'), 'utf8').split('\n');
    const core = join(folder, 'core.csv');
    writeFileSync(core, `${header}\n"=<b>""a"",\nb"${first.slice(first.indexOf(','))}\n${first}\n`);
    const { run } = await runOf('reconstruct', '--model', 'bumper', ...TRAINING, '--core', core);
    const svg = makeReport(run, { likelihoods }).files.get('figure-likelihoods-temperature.svg');
    expect(svg).toContain('=&lt;b&gt;');
    expect(svg).not.toContain('<b>');
  });

  test("Bummer's curves add up to 100%, and are not drawn for another response", async () => {
    const { run } = await runOf(
      'reconstruct',
      '--model',
      'bummer',
      ...TRAINING,
      ...simulated('core'),
      ...SHORT,
    );
    const curvesOf = (each) => SOURCES.map((source) => source(each, 'temperature', [11])).find(Boolean);
    const shares = run.table('summary').rows.flatMap((row) => {
      const taxon = /^alpha\[(.*)\]$/.exec(row.text('parameter'))?.[1];
      return taxon ? curvesOf(run).of(taxon).line[0].y : [];
    });
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(100, 8);
    expect(curvesOf({ ...run, record: { ...run.record, options: { response: 'peak' } } })).toBeUndefined();

    // The stored draws are those behind the summary.
    const traces = groupRows(run.table('traces').rows, 'parameter');
    const summary = groupRows(run.table('summary').rows, 'parameter');
    expect(traces.size).toBe(4);
    for (const [name, rows] of traces) {
      const mean = rows.reduce((sum, row) => sum + row.number('value'), 0) / 40;
      expect(mean).toBeCloseTo(summary.get(name)[0].number('mean'), 6);
    }
  });

  test('a history', async () => {
    const core = [...simulated('core'), ...simulated('ages', 'core-ages')];
    const { run } = await runOf(
      'reconstruct',
      '--model',
      'wapls',
      '--time',
      'nig',
      ...TRAINING,
      ...core,
      ...SHORT,
    );
    const names = ['history', 'volatility', 'error-by-components', 'responses'].map(
      (name) => `${name}-temperature`,
    );
    expect(drawn(run)).toEqual(expect.arrayContaining([...names, 'traces']));
  });

  test('a comparison of models', async () => {
    const { run } = await runOf('compare', 'models', '--model', 'wa,mat', ...TRAINING, '--scheme', 'kfold');
    expect(drawn(run)).toEqual(['scores', 'differences', 'predicted'].map((name) => `${name}-temperature`));
  });

  test('a simulation', async () => {
    const { run } = await runOf('simulate', '--design', 'holden', '--sites', '20', '--core', '5');
    expect(drawn(run)).toEqual(['simulated-taxa-x', 'simulated-core', 'simulated-parameters']);
  });
});

describe.runIf(process.env.VARVE_LONG)('the slower kinds of run', () => {
  const normals = [example('normals.ts'), '--set', 'dimension=2'];
  const bummer = ['--model', 'bummer', ...TRAINING, ...SHORT];
  test.for([
    ['irmcmc-temperature', ['validate', ...bummer, '--set', 'feedback=joint', '--scheme', 'irmcmc']],
    ['traces', ['compare', 'models', '--model', 'wa', ...bummer, '--scheme', 'kfold', '--folds', '2']],
    [
      'responses-temperature',
      ['reconstruct', '--model', 'zim-dp', ...TRAINING, ...simulated('core'), ...SHORT],
    ],
    ['members-temperature', ['reconstruct', '--model', 'ensemble', ...TRAINING, ...simulated('core')]],
    [
      'samplers',
      ['compare', 'samplers', ...normals, '--sampler', 'nuts', '--sampler', 'tmcmc', '--seconds', '0.2'],
    ],
    ['ranks', ['check', ...normals, '--calibrate', '--replicates', '40', '--workers', '1']],
  ])('has the figure %s', { timeout: 300_000 }, async ([name, args]) => {
    expect(drawn((await runOf(...args)).run)).toContain(name);
  });
});
