import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { createRandom } from '../../../dsl/index.js';
import { analogueQuality, hillN2, reconstruct, testSignificance } from '../../../models/index.js';
import { pairDistances } from '../../../models/quality/pair-distances.js';
import { describeShared, readAssemblages, readRecords, readTraining } from '../../shared.js';
import { toy } from '../toy.js';
import { column, expectClose, pickSites, simulate, trainingSet } from '../wa/harness.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const inPercent = (table) => ({
  ...table,
  rows: table.rows.map((row) => row.map((y) => (100 * y) / sum(row))),
});
const chord = (a, b) => sum(a.map((y, k) => (Math.sqrt(y) - Math.sqrt(b[k])) ** 2)) / 100;
const allPairs = ({ rows }) =>
  rows.flatMap((a, i) => rows.slice(0, i).map((b) => chord(a, b))).sort((a, b) => a - b);

describeShared('the checks against rioja', () => {
  it.each([
    ['swap', 'pH'],
    ['imbrie-kipp', 'SumSST'],
  ])('%s', (set, variable) => {
    const training = readTraining(set, variable);
    const expected = readRecords(`reference/${set}/mat-core.csv`);
    const { closest } = analogueQuality(training, readAssemblages(`data/${set}/core.csv`), { warn() {} });
    expect(closest.map(({ site }) => site)).toEqual(expected.map((row) => row.analogue1));
    expectClose(column(closest, 'distance'), column(expected, 'distance1'), 1e-12);
    const taxa = readRecords(`reference/${set}/wa-coefficients.csv`);
    expectClose(column(hillN2(training).taxa, 'n2'), column(taxa, 'n2'), 1e-10);
  });
});

describe('analogue quality', () => {
  it.each([2, 7, 8])('meets every pair of %i sites once', (sites) => {
    const table = inPercent(simulate(sites, 5));
    expectClose([...pairDistances(table)], allPairs(table), 1e-14);
  });

  it('samples the pairs of a large set without bias, though its sites are in order', () => {
    const lakes = inPercent(simulate(300, 5));
    const table = { ...lakes, rows: lakes.rows.toSorted((a, b) => a[0] - b[0]) };
    const [some, all] = [pairDistances(table, 6000), allPairs(table)];
    const share = all.findIndex((distance) => distance >= some[600]) / all.length;
    expect(Math.abs(share - 0.1)).toBeLessThan(4 * Math.sqrt(0.09 / 6000));
  });

  it('classes samples by the percentiles, and warns of many poor ones', () => {
    const training = inPercent(simulate(42, 5));
    const pairs = allPairs(training);
    // A site's own assemblage, diluted with a taxon that no site has, is at 2 − 2 √share from it.
    const at = (distance) => {
      const share = (1 - distance / 2) ** 2;
      return [...training.rows[0].map((y) => y * share), 100 * (1 - share)];
    };
    const rows = [
      ...[20, 60, 300].map((rank) => at((pairs[rank] + pairs[rank - 1]) / 2)),
      at(2),
      [0, 0, 0, 0, 0, 0],
    ];
    const core = { samples: [...'abcde'], taxa: [...training.taxa, 'stranger'], rows };
    const warnings = [];
    const { closest, percentiles } = analogueQuality(training, core, { warn: (text) => warnings.push(text) });
    expectClose(
      [0, 5, 10, 100].map((p) => percentiles[p]),
      [0, 43, 86, 860].map((k) => pairs[k]),
      1e-14,
    );
    expect(closest.map((each) => each?.quality)).toEqual(['good', 'fair', 'poor', 'poor', undefined]);
    expect(column(closest.slice(0, 4), 'percentile')).toEqual([2000 / 861, 6000 / 861, 30000 / 861, NaN]);
    expect(warnings).toEqual([expect.stringContaining("2 of 4 core samples ('c', 'd')")]);
  });
});

it("gives Hill's N2, whatever the size of each count", () => {
  // prettier-ignore
  const { samples, taxa } = hillN2(trainingSet([[5, 5, 0], [300, 100, 0], [0, 0, 0]], []));
  expect(column(samples, 'n2')).toEqual([2, 1.6, NaN]);
  expect(column(taxa, 'n2')).toEqual([25 / 13, 9 / 5, NaN]);
  expect(column(taxa, 'occurrences')).toEqual([2, 2, 0]);
});

describe('significance', () => {
  const lakes = inPercent(simulate(55, 8));
  const [training, core] = [pickSites(lakes, (i) => i < 40), pickSites(lakes, (i) => i >= 40)];
  const quiet = { replicates: 19, warn() {} };

  it('measures the variance as a regression and a principal component do', async () => {
    const { posteriors } = await reconstruct(toy, training, core);
    const x = Matrix.columnVector(column(posteriors, 'mean')).center('column');
    const y = Matrix.sqrt(core.rows).center('column');
    const { explained, maximum, random, p } = await testSignificance(toy, training, core, quiet);
    expect(explained).toBeCloseTo((x.transpose().mmul(y).norm() / x.norm() / y.norm()) ** 2, 12);
    expect(maximum).toBeCloseTo((new SingularValueDecomposition(y).diagonal[0] / y.norm()) ** 2, 10);
    expect(new Set(random).size).toBe(19);
    expect(p).toBe((1 + random.filter((share) => share >= explained).length) / 20);
  });

  it('gives a uniform p when the variable is noise', async () => {
    const ps = [];
    for (let seed = 0; seed < 40; seed++) {
      const random = createRandom(seed);
      const noise = { ...training, environment: training.environment.map(() => random.uniform()) };
      ps.push((await testSignificance(toy, noise, core, { ...quiet, replicates: 9, seed })).p);
    }
    expect(Math.abs(sum(ps) / 40 - 0.55)).toBeLessThan(4 * Math.sqrt(0.0825 / 40));
    expect(new Set(ps).size).toBeGreaterThan(6);
  });

  it('gives a replicate the same result however many there are, and whatever other cores', async () => {
    const alone = await testSignificance(toy, training, core, { ...quiet, replicates: 3 });
    const warnings = [];
    const short = { ...pickSites(core, (i) => i < 2), source: 'short' };
    const [untested, together] = await testSignificance(toy, training, [short, core], {
      replicates: 5,
      warn: (text) => warnings.push(text),
    });
    expect(together.random.slice(0, 3)).toEqual(alone.random);
    expect(untested).toMatchObject({ p: NaN, random: [] });
    expect(warnings).toEqual([
      expect.stringMatching(/^short: no test/),
      expect.stringContaining('cannot be as low'),
    ]);
  });
});
