// Against rioja 1.0-7, Table 9 of ter Braak & Juggins (1993), and least squares.
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { pls } from '../../../models/wa/pls.js';
import { wa } from '../../../models/wa/wa.js';
import { wapls } from '../../../models/wa/wapls.js';
import { describeShared, readAssemblages, readRecords, readTraining } from '../../shared.js';
import { column, expectClose, run } from './harness.js';

const TOLERANCE = 1e-7;
const SIX = [1, 2, 3, 4, 5, 6];
const SETS = [
  { set: 'swap', variable: 'pH', cores: ['core', 'core-long'] },
  { set: 'imbrie-kipp', variable: 'SumSST', cores: ['core'] },
];
const SCORES = {
  apparent_rmse: 'rmse',
  apparent_r2: 'r2',
  apparent_mean_bias: 'avg_bias',
  apparent_max_bias: 'max_bias',
  rmsep: 'loo_rmsep',
  r2: 'loo_r2',
  mean_bias: 'loo_avg_bias',
  max_bias: 'loo_max_bias',
};

describeShared('WA, WA-PLS and PLS on real data', () => {
  describe.each(SETS)('$set', ({ set, variable, cores }) => {
    const training = readTraining(set, variable);
    const settings = { cores: cores.map((core) => readAssemblages(`data/${set}/${core}.csv`)) };
    const rioja = (name) => readRecords(`reference/${set}/${name}.csv`);

    function expectRioja(result, model, form, scores) {
      const sites = rioja(`${model}-sites`);
      expectClose(result.apparent, column(sites, `apparent_${form}`), TOLERANCE);
      expectClose(result.leaveOneOut, column(sites, `loo_${form}`), TOLERANCE);
      cores.forEach((core, i) =>
        expectClose(result.cores[i], column(rioja(`${model}-${core}`), form), TOLERANCE),
      );
      const expected = rioja(`${model}-performance`).find((row) => row.model === form);
      for (const [ours, theirs] of Object.entries(SCORES)) {
        expectClose([scores[ours]], [Number(expected[theirs])], TOLERANCE);
      }
      expectClose([result.posteriors[0].sd], [Number(expected.loo_rmsep)], TOLERANCE);
    }

    test.each(['inverse', 'classical', 'inverse_tol', 'classical_tol'])('WA, %s', async (form) => {
      const options = { deshrinking: form.split('_')[0], toleranceWeighting: form.endsWith('_tol') };
      const result = await run(wa, training, options, settings);
      const [line] = result.tables.deshrinking;
      expectRioja(result, 'wa', form, line);
      const { b0, b1 } = rioja('wa-deshrinking').find((row) => row.model === form);
      expectClose([line.intercept, line.slope], [b0, b1].map(Number), TOLERANCE);
      for (const name of ['optimum', 'tolerance', 'n2']) {
        expectClose(
          column(result.tables.coefficients, name),
          column(rioja('wa-coefficients'), name),
          TOLERANCE,
        );
      }
    });

    test.each(SIX)('WA-PLS, %i components', async (components) => {
      const result = await run(wapls, training, { components }, settings);
      expectRioja(result, 'wapls', `comp${components}`, result.tables.components.at(-1));
      expectClose(
        column(result.tables.coefficients, `components_${components}`),
        column(rioja('wapls-coefficients'), `comp${components}`),
        TOLERANCE,
      );
    });

    test('the randomisation test, and the components that it keeps', async () => {
      const { tables, summary, leaveOneOut } = await run(wapls, training);
      const expected = rioja('wapls-randomisation-test');
      const change = 'rmsep_change_percent';
      expectClose(column(tables.components, change), column(expected, change), 1e-6);
      // Four standard errors of 999 draws, and the reference's own error.
      column(expected, 'p').forEach((p, c) =>
        expectClose([tables.components[c].p], [p], 4 * Math.sqrt((p * (1 - p)) / 999) + 0.005),
      );
      const significant = tables.components.findIndex(({ p }) => p >= 0.05);
      expect(summary.components).toBe(significant);
      expect(column(tables.components, 'selected')).toEqual(SIX.map((c) => Number(c === significant)));
      expectClose(leaveOneOut, column(rioja('wapls-sites'), `loo_comp${significant}`), TOLERANCE);
    });

    test('tolerance-weighted WA-PLS is WA-PLS on y / t²', async () => {
      const tolerance = new Map(rioja('wa-coefficients').map((row) => [row.taxon, Number(row.tolerance)]));
      const weigh = (table) => ({
        ...table,
        rows: table.rows.map((row) => row.map((y, k) => y / (tolerance.get(table.taxa[k]) ?? 1) ** 2)),
      });
      const weighted = await run(wapls, training, { components: 4, toleranceWeighting: true }, settings);
      const plain = await run(
        wapls,
        weigh(training),
        { components: 4 },
        { cores: settings.cores.map(weigh) },
      );
      expectClose(weighted.apparent, plain.apparent, TOLERANCE);
      expectClose(weighted.cores.flat(), plain.cores.flat(), TOLERANCE);
    });
  });

  test('unseenTaxa=mean gives Table 9', async () => {
    const expected = readRecords('reference/swap/wapls-sites-table9.csv');
    const result = await run(wapls, readTraining('swap', 'pH'), { components: 6, unseenTaxa: 'mean' });
    expectClose(column(result.tables.components, 'rmsep'), [0.31, 0.302, 0.315, 0.327, 0.344, 0.369], 0.0005);
    expectClose(result.leaveOneOut, column(expected, 'loo_comp6'), TOLERANCE);
  });

  test('PLS with every component is least squares, in every fold too', async () => {
    const training = readTraining('imbrie-kipp', 'SumSST');
    const core = readAssemblages('data/imbrie-kipp/core.csv');
    const result = await run(pls, training, { components: training.taxa.length }, { cores: [core] });
    const design = ({ rows, taxa }) =>
      rows.map((row) => [1, ...training.taxa.map((taxon) => Math.log1p(row[taxa.indexOf(taxon)] ?? 0))]);
    const rows = design(training);
    const leastSquares = (samples, left = -1) => {
      const kept = (_, i) => i !== left;
      const beta = solve(
        new Matrix(rows.filter(kept)),
        Matrix.columnVector(training.environment.filter(kept)),
      );
      return new Matrix(samples).mmul(beta).to1DArray();
    };
    expectClose(result.apparent, leastSquares(rows), TOLERANCE);
    expectClose(result.cores[0], leastSquares(design(core)), TOLERANCE);
    expectClose(
      result.leaveOneOut,
      rows.flatMap((row, i) => leastSquares([row], i)),
      TOLERANCE,
    );
  });

  test('WA-PLS leave-one-out on 7832 pollen sites', async () => {
    const { tables } = await run(wapls, readTraining('pollen-nh', 'MTCO'), { components: 5 });
    expectClose(column(tables.components, 'rmsep'), [8.83994, 8.46727, 8.39582, 8.38431, 8.3819], 5e-6);
  });
});
