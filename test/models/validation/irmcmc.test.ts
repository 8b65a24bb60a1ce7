import { expect, it, vi } from 'vitest';
import { createRandom, model, Normal } from '../../../dsl/index.js';
import { gibbs, sample, summaryTable } from '../../../inference/index.js';
import { bummer, calibration, crossValidate, posteriorMean, posteriorSd } from '../../../models/index.js';
import { workspace } from '../../cli/harness.js';
import { gradient } from '../gradient.js';
import { lakes } from '../toy.js';

vi.mock('../../../models/registry.js', async (original) => {
  const registry = (await import('../../cli/toy-registry.js')).withToy(await original());
  return {
    ...registry,
    loadCalibration: async (name) => (name === 'gauges' ? gauges : registry.loadCalibration(name)),
  };
});

// Taxon v reads variable v, in tens, with an unknown offset. A site's readings share an error.
const readings = model((m, { sets, core }) => {
  const variable = m.axis('variable', sets.length);
  const offset = m.sample('offset', Normal(0, 20), [variable]);
  function observe(name, x, site, rows) {
    const level = x.add(offset).add(m.sample(`${name}_error`, Normal(0, 0.5), [site]));
    m.observe(
      name,
      Normal(level, 0.5),
      rows.map((row) => Array.from(row).slice(0, sets.length)),
      [site, variable],
    );
  }
  const site = m.axis('site', sets[0].samples);
  const values = sets[0].samples.map((_, i) => sets.map(({ environment }) => environment[i] / 10));
  observe('y', m.data('known', [site, variable], values), site, sets[0].rows);
  if (!core) return;
  const left = m.axis('sample', core.samples);
  observe('z', m.sample('x', Normal(0, 3), [left, variable]), left, core.rows);
});

const gauges = calibration({
  name: 'gauges',
  description: 'A conjugate model',
  options: {},
  runsChains: true,
  fit() {
    throw new Error('Not for one variable.');
  },
  fitJointly: (sets, _, { seed }) => ({
    async reconstruct(core) {
      const samples = await sample(readings({ sets, core }), { seed, chains: 1, warmup: 200, warn: false });
      return sets.map((_, v) => ({
        posteriors: [
          {
            kind: 'draws',
            draws: samples
              .get('x')
              .values.filter((_, k) => k % 2 === v)
              .map((x) => 10 * x),
          },
        ],
        tables: () => (v === 0 ? [summaryTable(samples)] : []),
      }));
    },
  }),
  declare: (sets) => ({
    model: readings({ sets }),
    over: 'site',
    values: 'known',
    prior: Normal(0, 3),
    scaling: sets.map(() => ({ centre: 0, scale: 10 })),
    plan: [gibbs('offset'), gibbs('y_error')],
    record: ['offset'],
  }),
});

const random = createRandom(1);
const truth = Array.from({ length: 5 }, () => [10 * random.normal(), 10 * random.normal()]);
const table = {
  samples: ['a', 'b', 'c', 'd', 'e'],
  taxa: ['one', 'two'],
  rows: truth.map((row, i) => row.map((x) => 10 + x / 10 + (i % 2) / 2)),
};
const sets = ['T', 'P'].map((variable, v) => ({
  ...table,
  variable,
  environment: truth.map((row) => row[v]),
}));
const quiet = { warn: () => {} };

function correlation(first, second) {
  const [a, b] = [posteriorMean(first), posteriorMean(second)];
  const products = first.draws.reduce((sum, x, k) => sum + (x - a) * (second.draws[k] - b), 0);
  return products / first.draws.length / posteriorSd(first) / posteriorSd(second);
}

it('validates two variables together, alike under both schemes, and keeps their draws paired', async () => {
  const summaries = [];
  const onTable = ({ rows }) => void summaries.push(...rows.map(([name]) => name));
  const exact = await crossValidate(gauges, sets, { ...quiet, onTable });
  const quick = await crossValidate(gauges, sets, { ...quiet, scheme: 'irmcmc', sampler: { chains: 2 } });
  expect(summaries).toEqual(table.samples.flatMap((site) => [`x[${site},1]`, `x[${site},2]`]));
  // Each side has at least 400 independent draws.
  const error = 4.5 * Math.sqrt(2 / 400);
  table.samples.forEach((_, site) => {
    const [ours, theirs] = [quick, exact].map((results) => results.map(({ posteriors }) => posteriors[site]));
    for (const v of [0, 1]) {
      const sd = posteriorSd(theirs[v]);
      expect(Math.abs(posteriorMean(ours[v]) - posteriorMean(theirs[v])) / sd).toBeLessThan(error);
      expect(Math.abs(posteriorSd(ours[v]) / sd - 1)).toBeLessThan(error / Math.SQRT2);
    }
    // Half of the noise is shared, and the prior takes away a little.
    for (const pair of [ours, theirs]) expect(Math.abs(correlation(...pair) - 0.47)).toBeLessThan(0.18);
  });
});

it('writes each site’s reliability and one summary for both variables', async () => {
  const csv = (header, rows) =>
    `sample,${header}\n${rows.map((row, i) => `${table.samples[i]},${row}\n`).join('')}`;
  const space = workspace({ taxa: csv('one,two', table.rows), env: csv('T,P', truth) });
  const flags =
    '--model gauges --variable T,P --scheme irmcmc --chains 1 --draws 200 --workers 1 --resamples 100';
  const { code, stderr } = await space.validate(...flags.split(' '), '--weights', 'paper', '--refits', '1');
  expect(code).toBe(0);
  expect(stderr).toContain('weights collapsed');
  const rows = space.table('irmcmc');
  expect(rows.map((row) => row.sample)).toEqual(table.samples);
  expect(rows.filter((row) => row.refitted === '1')).toHaveLength(1);
  for (const row of rows.filter((each) => each.effective_size < 100))
    expect(+row.flagged + +row.refitted).toBe(1);
  expect(space.table('predictions')).toHaveLength(10);
  expect(space.table('summary').map((row) => row.parameter)).toEqual([
    'known_left_out[1]',
    'known_left_out[2]',
    'offset[1]',
    'offset[2]',
  ]);
});

it.each([
  [['--scheme', 'irmcmc'], /toy runs no MCMC.*scheme loo/],
  [['--scheme', 'irmcmc', '--model', 'bummer'], /feedback=joint, or use the scheme loo/],
  [['--inner-steps', '2'], /--inner-steps belongs to --scheme irmcmc/],
])('exits with 2 for %j', async (flags, message) => {
  const { code, stderr } = await workspace().validate(...flags);
  expect(code).toBe(2);
  expect(stderr).toMatch(message);
});

it('gives Bummer a posterior also at a site that alone holds a taxon', async () => {
  const training = {
    ...lakes,
    taxa: [...lakes.taxa, 'rare'],
    rows: lakes.rows.map((row, i) => [...row, +(i === 3)]),
  };
  const { posteriors, reliability } = await crossValidate(bummer, training, {
    ...quiet,
    scheme: 'irmcmc',
    options: { feedback: 'joint', percentages: false },
    sampler: { chains: 1, warmup: 100, draws: 200 },
  });
  expect(reliability.every(({ effectiveSize }) => effectiveSize >= 1)).toBe(true);
  expect(posteriorMean(posteriors[0])).toBeLessThan(posteriorMean(posteriors[3]));
});

it('notes that priors from the training values see the left-out one, below 30 sites', async () => {
  // The note comes before the chains, which need not run.
  const stopped = { ...gauges, declare: (given) => ({ ...gauges.declare(given), plan: [gibbs('absent')] }) };
  async function notesOf(sites) {
    const notes = [];
    const settings = { ...quiet, scheme: 'irmcmc', note: (text) => notes.push(text) };
    await expect(crossValidate(stopped, gradient(sites), settings)).rejects.toThrow('absent');
    return notes.filter((text) => text.includes('include the value that is left out'));
  }
  expect(await notesOf(29)).toEqual([expect.stringContaining('With only 29 sites')]);
  expect(await notesOf(30)).toEqual([]);
});
