// BUMPER against the original Fortran program.
import { describe, expect, it } from 'vitest';
import {
  bumper,
  crossValidate,
  loadBackend,
  posteriorMean,
  posteriorSd,
  reconstruct,
} from '../../../index.js';
import { describeShared, itSlowly, readAssemblages, readRecords, readTraining } from '../../shared.js';

const quiet = { warn() {} };
const CONFIGURATIONS = [
  [0.5, 2],
  [1, 2],
  [0.5, 0],
  [1, 0],
];
const SETS = [
  { set: 'swap', variable: 'pH', cores: ['core', 'core-long'], tolerance: 0.622233, recomputed: [0.3555, 4] },
  { set: 'imbrie-kipp', variable: 'SumSST', cores: ['core'], tolerance: 4.876694, recomputed: [2.054, 3] },
];

async function tablesOf(training, core) {
  const tables = {};
  const onTable = ({ name, columns, rows }) => void (tables[name] = { columns, rows: [...rows] });
  return { ...(await reconstruct(bumper, training, core, { ...quiet, onTable })), tables };
}

describeShared('BUMPER', () => {
  describe.each(SETS)('on $set', ({ set, variable, cores, tolerance, recomputed }) => {
    const training = readTraining(set, variable);
    const gradient = Math.max(...training.environment) - Math.min(...training.environment);
    const records = (name) => readRecords(`reference/${set}/bumper-${name}.csv`);

    function expectFortran({ samples, posteriors }, expected, column) {
      expect(samples).toEqual(expected.map(({ sample }) => sample));
      const errors = posteriors.flatMap((posterior, i) => [
        Math.abs(posteriorMean(posterior) - expected[i][`${column}_mean`]),
        Math.abs(posteriorSd(posterior) - expected[i][`${column}_sd`]),
      ]);
      expect(Math.max(...errors)).toBeLessThan(1e-4 * gradient);
    }

    it.each(CONFIGURATIONS)(
      'gives every mean and sd with eta %d and threshold %d',
      async (eta, threshold) => {
        const [settings, column] = [{ ...quiet, options: { eta, threshold } }, `eta${eta}_thr${threshold}`];
        expectFortran(await crossValidate(bumper, training, settings), records('sites'), `loo_${column}`);
        expectFortran(
          await reconstruct(bumper, training, training, settings),
          records('sites'),
          `apparent_${column}`,
        );
        for (const name of cores) {
          const core = readAssemblages(`data/${set}/${name}.csv`);
          expectFortran(await reconstruct(bumper, training, core, settings), records(name), column);
        }
      },
    );

    it('gives the weighted parameters and the whole posteriors', async () => {
      const { tables, summary } = await tablesOf(training, readAssemblages(`data/${set}/core.csv`));
      expect(summary.indicativeTolerance).toBeCloseTo(tolerance, 5);
      const { columns, rows } = tables['taxon-parameters'];
      expect(rows.map(([taxon]) => taxon)).toEqual(training.taxa);
      records('taxa').forEach((expected, k) =>
        columns.slice(1).forEach((column, c) => {
          // In single precision a curve may fall on the other side of the pruning limit.
          const allowed =
            column === 'significant_curves' ? 1 : 1e-4 * Math.max(1, Math.abs(expected[column]));
          expect(
            Math.abs(rows[k][c + 1] - expected[column]),
            `${expected.taxon} ${column}`,
          ).toBeLessThanOrEqual(allowed);
        }),
      );
      const fortran = readAssemblages(`reference/${set}/bumper-core-posterior.csv`);
      tables.posteriors.columns
        .slice(1)
        .forEach((point, i) => expect(+point).toBeCloseTo(+fortran.taxa[i], 4));
      const errors = tables.posteriors.rows.flatMap(([, ...row], i) =>
        row.map((probability, k) => Math.abs(probability / Math.max(...row) - fortran.rows[i][k])),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-3);
    });

    itSlowly('gives the reference RMSEP with the priors recomputed in each fold', async () => {
      const { performance } = await crossValidate(bumper, training, {
        ...quiet,
        options: { recomputePriors: true },
      });
      expect(performance.rmsep).toBeCloseTo(...recomputed);
    });
  });

  it("gives SWAP's richness and sampling density", async () => {
    const { summary } = await crossValidate(bumper, readTraining('swap', 'pH'), quiet);
    expect(summary.richness).toBeCloseTo(51.16, 2);
    expect(summary.samplingDensity).toBeCloseTo(30.84, 2);
  });

  itSlowly("gives SWAP's RMSEP on tfjs, and leaves no tensor alive", async () => {
    const [tf, backend] = [await import('@tensorflow/tfjs-core'), await loadBackend('tfjs')];
    const before = tf.memory().numTensors;
    const settings = {
      ...quiet,
      backend,
      onTable: ({ name, rows }) => void (name === 'taxon-parameters' && [...rows]),
    };
    const { performance } = await crossValidate(bumper, readTraining('swap', 'pH'), settings);
    expect(Math.abs(performance.rmsep - 0.361)).toBeLessThan(0.002);
    expect(tf.memory().numTensors).toBe(before);
  });
});
