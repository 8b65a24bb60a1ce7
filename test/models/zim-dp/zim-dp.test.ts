import { describe, expect, it } from 'vitest';
import { evaluate, posteriorMean, posteriorSd, reconstruct } from '../../../index.js';
import { createContext } from '../../../models/run.js';
import { fitAlone } from '../../../models/zim-dp/fit.js';
import { zimModel } from '../../../models/zim-dp/model.js';
import { zimDp } from '../../../models/zim-dp/zim-dp.js';
import { problemOf, setsOf } from './harness.js';

// Simulated, with half counts, a taxon that is absent everywhere and a site with one taxon.
const rows = [
  [20, 0, 0, 0],
  [15, 4.5, 0, 0],
  [6, 12, 1, 0],
  [0.5, 11, 9, 0],
  [0, 3, 18, 0],
];
const [warmth, rain] = [
  [2.1, 4.3, 7.7, 9.2, 13.9],
  [300, 820, 410, 990, 640],
];
const core = {
  samples: ['cold', 'empty', 'warm'],
  taxa: ['t2', 't0'],
  rows: [
    [0, 25],
    [0, 0],
    [17.5, 1],
  ],
};
const sampler = { chains: 1, warmup: 60, draws: 100 };

async function run(sets, options = {}, given = core) {
  const tables = {};
  const onTable = ({ name, rows }) => void (tables[name] = [...rows]);
  const results = await reconstruct(zimDp, sets, given, {
    options: { components: 3, ...options },
    sampler,
    warn() {},
    onTable,
  });
  return { results, tables };
}

describe.each([1, 2])('with %i variables', (count) => {
  it('only rescales when a variable is multiplied by 1000, and gives no NaN', async () => {
    const at = (factor) => run(setsOf(rows, ...[warmth.map((x) => factor * x), rain].slice(0, count)));
    const [plain, scaled] = [await at(1), await at(1000)];
    plain.results.forEach(({ posteriors }, d) => {
      expect(posteriors[1]).toBeUndefined();
      for (const s of [0, 2]) {
        for (const figure of [posteriorMean, posteriorSd])
          expect(figure(scaled.results[d].posteriors[s]) / figure(posteriors[s])).toBeCloseTo(
            d === 0 ? 1000 : 1,
            8,
          );
      }
    });
    expect(scaled.tables.counts).toEqual(plain.tables.counts);
    const { summary, ...others } = plain.tables;
    expect(Object.keys(others)).toEqual(['responses', 'components', 'counts']);
    expect(
      [...Object.values(others), summary.map((row) => row.slice(0, 3))].flat(2).filter(Number.isNaN),
    ).toEqual([]);
    expect(summary.filter(([name]) => /^(label|optimum|tolerance|effort)/.test(name))).toEqual([]);
    expect(plain.results[0].warnings.join()).toMatch(/effective/i);
  });
});

it.each(['marginal', 'paper'])(
  'gives no NaN under the plan %s when the responses underflow',
  async (plan) => {
    const options = { plan, standardise: false, optimumMean: 500, toleranceScale: 0.01, feedback: 'joint' };
    const { results, tables } = await run(setsOf(rows, warmth), options);
    expect(Math.min(...tables.responses.map((row) => row[2]))).toBeLessThanOrEqual(1e-300);
    expect([tables.responses, tables.counts].flat(2).filter(Number.isNaN)).toEqual([]);
    expect(Number.isFinite(posteriorMean(results[0].posteriors[0]))).toBe(true);
  },
);

it('gives likelihoods that are free of the prior', async () => {
  const context = await createContext({ sampler, warn: false });
  const fit = fitAlone(problemOf(setsOf(rows, warmth), { components: 3, prior: [7, 0.01] }), context);
  const { posteriors, likelihoods } = await fit.reconstruct(core);
  const [cold, empty] = await likelihoods();
  expect(posteriorMean(posteriors[0])).toBeCloseTo(7, 1);
  expect([posteriorSd(cold) > 1, empty]).toEqual([true, undefined]);
});

it("has the paper's prior for pollen", () => {
  const sets = setsOf(rows, warmth, rain);
  const { distribution } = zimModel({ problem: problemOf(sets, {}, 'pollen'), core: sets[0] }).variable('x');
  const { cholesky } = evaluate({ cholesky: distribution.parameters.cholesky });
  const [a, , b, c] = cholesky.values;
  [10, 0.8, 10].forEach((expected, i) => expect([a * a, a * b, b * b + c * c][i]).toBeCloseTo(expected, 12));
});

it('scales to a total, and warns of values that are not counts', () => {
  const heard = [];
  const prepare = (total) =>
    zimDp.prepare(
      {
        ...core,
        rows: [
          [0.2, 0.6],
          [0, 0],
        ],
      },
      'core',
      { total },
      { warn: (message) => heard.push(message) },
    );
  expect(prepare(400).rows.map((row) => row.map(Math.round))).toEqual([
    [100, 300],
    [0, 0],
  ]);
  expect(heard).toEqual([]);
  prepare(undefined);
  expect(heard[0]).toMatch(/set total/);
});

it('refuses what cannot be fitted together', async () => {
  await expect(run(setsOf(rows, warmth, rain), { prior: [0, 1] })).rejects.toThrow(
    /prior .* is for one variable/,
  );
  await expect(
    run(
      setsOf(
        rows,
        warmth,
        warmth.map((x) => 1.8 * x + 32),
      ),
    ),
  ).rejects.toThrow(/follows from the other/);
  const sum = warmth.map((x, site) => x + rain[site] / 100);
  await expect(run(setsOf(rows, warmth, rain, sum))).rejects.toThrow(/follows from the other/);
  await expect(run([...setsOf(rows, warmth), ...setsOf(rows.toReversed(), rain)])).rejects.toThrow(
    /differ in their sites/,
  );
});
