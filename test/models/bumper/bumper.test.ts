// BUMPER's options and units, on the simulated example.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { toAssemblages } from '../../../cli/io/assemblages.js';
import { readTable } from '../../../cli/io/read-table.js';
import { toTrainingSets } from '../../../cli/io/training.js';
import { bumper, crossValidate, posteriorMean, reconstruct } from '../../../index.js';
import { expectClose, total } from '../../dsl/backends/harness.js';

const read = (name) => readTable(join(import.meta.dirname, `../../../examples/simulated/${name}.csv`));
const scaled = (table, scale) => ({
  ...table,
  rows: table.rows.map((row, i) => Array.from(row, (value) => (value / total([...row])) * scale(i))),
});
const training = scaled(toTrainingSets(await read('taxa'), await read('env'), ['temperature'])[0], () => 100);
const core = scaled(toAssemblages(await read('core'), []), () => 100);

async function run(options = {}, samples = core, sites = training) {
  const tables = {};
  const onTable = ({ name, columns, rows }) => void (tables[name] = { columns, rows: [...rows] });
  const result = await reconstruct(bumper, sites, samples, { options, onTable, warn() {} });
  return { ...result, tables, means: result.posteriors.map((each) => (each ? posteriorMean(each) : NaN)) };
}
const normalised = (values) => values.map((value) => value / total(values));

it("gives a posterior that is the product of its taxa's curves and the prior", async () => {
  const { tables, posteriors } = await run({ prior: [9, 1.5], gridPoints: 51 });
  const curves = tables.likelihoods.rows.filter(([sample]) => sample === core.samples[3]);
  expect(curves.map(([, taxon]) => taxon)).toEqual(core.taxa.filter((_, k) => core.rows[3][k] >= 2));
  const product = posteriors[3].points.map((x, i) =>
    curves.reduce((value, row) => value * row[3 + i], Math.exp(-0.5 * ((x - 9) / 1.5) ** 2)),
  );
  expect(product).toHaveLength(51);
  expectClose(tables.posteriors.rows[3].slice(1), normalised(product), 1e-12);
});

it('blends the two likelihoods in any proportion', async () => {
  const curves = async (eta) => (await run({ eta })).tables.likelihoods.rows[0].slice(3);
  const [abundance, presence] = [await curves(0), await curves(1)];
  expect(abundance).not.toEqual(presence);
  expectClose(
    await curves(0.3),
    abundance.map((value, i) => 0.7 * value + 0.3 * presence[i]),
    1e-14,
  );
});

it('is the one curve of the paper when every grid has one point', async () => {
  const sizes = {
    optimumPoints: 1,
    tolerancePoints: 1,
    abundancePoints: 1,
    scalingPoints: 1,
    presencePoints: 1,
  };
  const { tables, summary, posteriors } = await run({ ...sizes, eta: 1 });
  const [row] = tables.likelihoods.rows;
  const [, optimum, tolerance, , scaling, presence, curves] = tables['taxon-parameters'].rows.find(
    ([taxon]) => taxon === row[1],
  );
  expectClose([tolerance, scaling, curves], [(11 / 6) * summary.indicativeTolerance, 0.6, 1], 1e-14);
  const expected = posteriors[0].points.map(
    (x) => presence * Math.exp(-0.5 * scaling * ((x - optimum) / tolerance) ** 2) + 2 ** -23,
  );
  expectClose(row.slice(3), normalised(expected), 1e-14);
});

describe('units', () => {
  it.each([
    ['proportions', () => 1],
    ['counts', (i) => (i === 0 ? 50 : 300 + i)],
  ])('are found to be %s, and give the same result', async (units, scale) => {
    const { means, notes } = await run({}, scaled(core, scale), scaled(training, scale));
    expectClose(means, (await run()).means, 1e-9);
    expect(notes.filter((note) => note.includes(`taken as ${units}`))).toHaveLength(2);
  });

  it('leave percentages as they are, whatever each row sums to', async () => {
    const uneven = scaled(core, (i) => [102, 1, 60][i % 3]);
    const { tables } = await run({ threshold: 0 }, uneven);
    for (const [sample, taxon, percentage] of tables.likelihoods.rows) {
      expect(percentage).toBe(uneven.rows[core.samples.indexOf(sample)][core.taxa.indexOf(taxon)]);
    }
  });

  const sample = (...rows) => ({
    samples: rows.map((_, i) => `s${i}`),
    taxa: [training.taxa[0], 'unknown'],
    rows,
  });
  const percentages = ({ tables }) => tables.likelihoods.rows.map((row) => row[2]);

  it('are decided before unknown taxa are dropped, and a count of exactly 2% is used', async () => {
    expect(percentages(await run({}, sample([7, 343], [6, 344])))).toEqual([2]);
  });

  it('raise a warning when percentages look like counts, unless an option settles it', async () => {
    const small = sample([10, 30.5], [20, 20]);
    const doubts = ({ warnings }) => warnings.filter((warning) => warning.includes('whole or half'));
    expect(doubts(await run({}, small))).toEqual([expect.stringContaining('coreUnits=counts')]);
    expect(doubts(await run({ coreUnits: 'percentages' }, small))).toEqual([]);
    expect(percentages(await run({ coreUnits: 'counts' }, small))[1]).toBe(50);
    await expect(run({ coreUnits: 'proportions' }, small)).rejects.toThrow(
      /'s0'.*10 is too large for proportions/,
    );
  });
});

it('leaves a sample empty when no taxon reaches the threshold', async () => {
  const thin = { samples: ['thin', 'full'], taxa: core.taxa, rows: [core.taxa.map(() => 1.9), core.rows[0]] };
  const { posteriors, warnings } = await run({}, thin);
  expect(posteriors.map(Boolean)).toEqual([false, true]);
  expect(warnings.join()).toContain("No usable taxon in 1 core sample ('thin')");
});

it('with recomputed priors, predicts a site as a fit without it does', async () => {
  const part = (keep) => ({
    ...training,
    ...Object.fromEntries(
      ['samples', 'rows', 'environment'].map((key) => [key, training[key].filter((_, i) => keep(i))]),
    ),
  });
  const { posteriors } = await crossValidate(
    bumper,
    part((i) => i < 12),
    { options: { recomputePriors: true }, warn() {} },
  );
  const { means } = await run(
    {},
    part((i) => i === 5),
    part((i) => i < 12 && i !== 5),
  );
  expect(posteriorMean(posteriors[5])).toBeCloseTo(means[0], 12);
});

it('refuses a training set from which no tolerance follows', async () => {
  const rows = [
    [99.1, 0, 0],
    [0, 99.1, 0],
    [0, 0, 99.1],
  ];
  const apart = {
    samples: ['a', 'b', 'c'],
    taxa: ['p', 'q', 'r'],
    rows,
    variable: 'pH',
    environment: [4, 5, 6],
  };
  await expect(run({}, apart, apart)).rejects.toThrow(/no taxon occurs at two sites that differ in pH/);
});
