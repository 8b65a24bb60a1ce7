import { describe, expect, it } from 'vitest';
import { crossValidate, mat, reconstruct } from '../../../models/index.js';
import { describeShared, readAssemblages, readRecords, readTraining } from '../../shared.js';
import { column, expectClose, pickSites, simulate, trainingSet } from '../wa/harness.js';

const means = ({ posteriors }) => posteriors.map((posterior) => posterior?.mean);

async function run(command, inputs, options, more = {}) {
  const tables = {};
  const onTable = ({ name, columns, rows }) => {
    tables[name] = [...rows].map((row) => Object.fromEntries(columns.map((key, i) => [key, row[i]])));
  };
  return { ...(await command(mat, ...inputs, { options, onTable, warn() {}, ...more })), tables };
}

describeShared('mat against rioja', () => {
  describe.each([
    ['swap', 'pH', ['core', 'core-long']],
    ['imbrie-kipp', 'SumSST', ['core']],
  ])('%s', (set, variable, cores) => {
    const training = readTraining(set, variable);
    const reference = (name) => readRecords(`reference/${set}/mat-${name}.csv`);

    it.each([
      ['equal', 'mean'],
      ['inverse-distance', 'weighted'],
    ])('with %s weights', async (weighting, prefix) => {
      const sites = reference('sites');
      for (const analogues of process.env.VARVE_LONG ? [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] : [5, 10]) {
        const validation = await run(crossValidate, [training], { analogues, weighting });
        expectClose(means(validation), column(sites, `loo_${prefix}_k${analogues}`), 1e-7);
        const nearest = validation.tables.analogues.filter(({ rank }) => rank === 1);
        expect(nearest.map(({ site }) => site)).toEqual(sites.map((site) => site.nearest));
        expectClose(column(nearest, 'distance'), column(sites, 'distance'), 1e-12);
        const scores = reference('performance').filter(({ model }) => model.startsWith(prefix));
        const names = { rmsep: 'rmsep', r2: 'r2', mean_bias: 'avg_bias', max_bias: 'max_bias' };
        for (const [ours, theirs] of Object.entries(names))
          expectClose(
            column(validation.tables['analogue-counts'], ours),
            column(scores, `loo_${theirs}`),
            1e-7,
          );

        for (const name of cores) {
          const core = readAssemblages(`data/${set}/${name}.csv`);
          const [result, expected] = [
            await run(reconstruct, [training, core], { analogues, weighting }),
            reference(name),
          ];
          expectClose(means(result), column(expected, `${prefix}_k${analogues}`), 1e-7);
          const last = result.tables.analogues.filter(({ rank }) => rank === analogues);
          expect(last.map(({ site }) => site)).toEqual(expected.map((row) => row[`analogue${analogues}`]));
          expectClose(column(last, 'distance'), column(expected, `distance${analogues}`), 1e-12);
          expect(result.posteriors[0].sd).toBeCloseTo(Number(scores[analogues - 1].loo_rmsep), 7);
        }
      }
    });
  });
});

describe('mat', () => {
  // prettier-ignore
  const lakes = trainingSet([[100, 0, 0], [36, 64, 0], [36, 64, 0], [0, 100, 0], [0, 0, 100]], [2, 4, 5, 8, 9]);
  const core = (rows, taxa = lakes.taxa) => ({ samples: rows.map((_, i) => `s${i}`), taxa, rows });

  it('counts taxa that only the core has, and breaks ties by the order of the sites', async () => {
    const samples = core([[64, 36]], ['taxon 1', 'stranger']);
    const { tables, posteriors } = await run(reconstruct, [lakes, samples], { analogues: 2 });
    // 2 − 2 Σ √(pq)
    expectClose(column(tables.analogues, 'distance'), [0.4, 1.04], 1e-14);
    expect(tables.analogues.map(({ site }) => site)).toEqual(['site 1', 'site 2']);
    expect(posteriors[0].mean).toBeCloseTo((2 / 0.4 + 4 / 1.04) / (1 / 0.4 + 1 / 1.04), 13);
  });

  it('gives exact matches all the weight, in any units', async () => {
    const result = await run(reconstruct, [lakes, core([[180, 320, 0]])], { analogues: 4 });
    expect(column(result.tables.analogues, 'weight')).toEqual([0.5, 0.5, 0, 0]);
    expect(means(result)).toEqual([4.5]);
  });

  it('does not predict a site that shares no taxon', async () => {
    expect(means(await run(crossValidate, [lakes], { analogues: 1 }))).toEqual([4, 5, 4, 4, undefined]);
  });

  it.each(['wasm', 'reference'])('leaves out a site as a refit does, on %s', async (backend) => {
    const training = simulate(12, 6);
    const options = { units: 'counts', coreUnits: 'counts' };
    const quick = means(await run(crossValidate, [training], options, { backend }));
    for (const site of [0, 11]) {
      const parts = [pickSites(training, (i) => i !== site), pickSites(training, (i) => i === site)];
      expect(means(await run(reconstruct, parts, options))[0]).toBeCloseTo(quick[site], 12);
    }
  });

  it('takes the lowest error for auto', async () => {
    const { tables, summary, performance } = await run(crossValidate, [simulate(40, 6)], {
      analogues: 'auto',
    });
    const errors = column(tables['analogue-counts'], 'rmsep');
    expect([errors.length, errors[summary.analogues - 1]]).toEqual([10, Math.min(...errors)]);
    expect(performance.rmsep).toBe(Math.min(...errors));
  });

  it('refuses what it cannot fit', async () => {
    await expect(run(crossValidate, [lakes], {})).rejects.toThrow('has only 4 others. Ask for fewer');
    const apart = pickSites(lakes, (i) => [0, 3, 4].includes(i));
    await expect(run(crossValidate, [apart], { analogues: 1 })).rejects.toThrow('no site has an analogue');
  });
});
