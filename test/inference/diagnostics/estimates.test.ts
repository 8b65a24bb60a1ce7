import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inOrder, orderOf } from '../../../inference/diagnostics/order.js';
import { normalScores } from '../../../inference/diagnostics/ranks.js';
import { createRandom, essBulk, essTail, mcseMean, rhat, summarise, summaryTable } from '../../../index.js';
import { runOf, series } from './synthetic.js';

const figures = (chains) => [rhat, essBulk, essTail, mcseMean].map((diagnostic) => diagnostic(chains));
const wave = (chains, draws, change = (x) => x) =>
  Array.from({ length: chains }, (_, chain) =>
    Array.from({ length: draws }, (_, draw) => chain * draws + draw + 1).map((i) =>
      change(Math.sin(i / 5) + ((i * i * 7) % 11) / 4),
    ),
  );

// From R's posterior 1.4.0.
it.each([
  ['an odd length', wave(3, 41), [1.02661882730369, 35.9268875372459, 70.5971228053813, 0.177356064689742]],
  ['ties', wave(4, 30, Math.round), [1.1045752407252, 31.6906650978846, NaN, 0.171576152282009]],
  ['one chain', wave(1, 200), [0.997294430963921, 47.6538044141209, 116.395043651846, 0.155527929048524]],
  ['very short chains', wave(2, 9), [1.08361861930989, 8, 8, 0.323742452684748]],
])('agrees with R on %s', (_, chains, expected) => {
  expect(figures(chains)).toEqual(
    expected.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 9))),
  );
});

it('gives NaN where the draws cannot tell, and refuses ragged chains', () => {
  for (const chains of [wave(2, 50, () => 0.1), wave(4, 3), [[1, 2, NaN, 4, 5, 6, 7, 8]]]) {
    expect(figures(chains)).toEqual([NaN, NaN, NaN, NaN]);
  }
  expect(rhat([Array(10).fill(0), Array(10).fill(1)])).toBe(Infinity);
  expect(() => rhat([[1, 2], [1]])).toThrow('Chain 2 has 1 draws, but chain 1 has 2');
  expect(() => rhat([1, 2, 3])).toThrow('a list of chains');
});

it('does not depend on the scale', () => {
  expect(essTail(wave(3, 41, (x) => x * 1e-60))).toBe(essTail(wave(3, 41)));
});

it('sorts any numbers', () => {
  const close = fc.integer({ min: -5, max: 5 }).map((k) => 1 + k * 1e-15);
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.double({ noNaN: true }), close)), (list) => {
      const values = Float64Array.from(list, (value) => value + 0);
      expect(inOrder(values, orderOf(values))).toEqual(values.toSorted());
    }),
    { seed: 1 },
  );
});

it('summarises each element once, under its name', () => {
  const random = createRandom(1);
  const run = runOf((_, element) => series(random, 500).map((x) => x + 10 * element), { size: 2 });
  const rows = summarise(run);
  expect(rows.map(({ parameter }) => parameter)).toEqual(['a[1]', 'a[2]', 'derived']);
  expect(Math.abs(rows[1].mean - 10)).toBeLessThan(4.5 * rows[1].mcseMean);
  expect(rows[2]).toMatchObject({ mean: 0.1, sd: 0, q05: 0.1, rhat: NaN });
  expect(summarise(run, ['a'])[1]).toBe(rows[1]);
  expect(() => summarise(run, ['b'])).toThrow("no recorded variable 'b'");
  const table = summaryTable(run);
  expect(table.columns.join()).toBe('parameter,mean,sd,mcse_mean,q05,q50,q95,ess_bulk,ess_tail,rhat');
  expect(table.rows[1][7]).toBe(rows[1].essBulk);
});

it('gives a rank the same score, to the last bit, whatever was ranked before', () => {
  const scoresOf = (values) => normalScores(Float64Array.from(values), Int32Array.from(values.keys()));
  const distinct = [...Array(60).keys()];
  const fresh = scoresOf(distinct);
  scoresOf([0, 1]);
  scoresOf(distinct.map((value) => Math.max(value, 30)));
  expect(scoresOf(distinct)).toEqual(fresh);
});
