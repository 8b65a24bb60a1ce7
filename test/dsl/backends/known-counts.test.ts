// wasm sorts counts that are data by size, and has a form of logMultiset for each.
import { describe, expect, it } from 'vitest';
import {
  axis,
  constant,
  createRandom,
  evaluate,
  gradient,
  input,
  loadBackend,
  logMultiset,
} from '../../../dsl/index.js';
import { expectClose, range } from './harness.js';

const random = createRandom(3);
const [batch, site, taxon] = [axis('batch', 3), axis('site', 21), axis('taxon', 9)];
const COUNTS = {
  'small and whole': () => random.integer(9),
  'of every kind': () =>
    [0, 0, 1 + random.integer(8), 9 + random.integer(9000), 30 * random.uniform()][random.integer(5)],
  'never 0 or whole': () => 0.01 + 100 * random.uniform(),
  'all 0': () => 0,
};

describe.each(Object.entries(COUNTS))('counts that are %s', (_, count) => {
  it.each([[[site, taxon]], [[taxon, site]], [[batch, site, taxon]], [[taxon]]])(
    'agree with reference: %#',
    async (axes) => {
      const a = input('a', axes);
      const n = constant([site, taxon], range(site.size * taxon.size, count));
      const size = axes.reduce((product, each) => product * each.size, 1);
      const inputs = {
        a: range(
          size,
          () => 10 ** (random.uniform() < 0.2 ? 60 * random.uniform() - 40 : 4 * random.uniform() - 2),
        ),
      };
      const each = logMultiset(a, n);
      const [slope] = gradient(each.sum(), [a]);
      const outputs = {
        each,
        rows: each.sum(taxon),
        cells: each.sum(site, taxon),
        all: each.sum(),
        slope: slope.mul(a).broadcast(axes),
      };
      const expected = evaluate(outputs, { inputs, backend: await loadBackend('reference') });
      const actual = evaluate(outputs, { inputs });
      for (const name of ['each', 'rows', 'cells', 'all'])
        expectClose(actual[name].values, expected[name].values, 1e-10);
      // The difference of two digammas cancels at large a, so there the slope is held to its limit, n / a.
      const limits = evaluate({ total: axes.length > 1 ? n.broadcast(axes) : n.sum(site) }).total.values;
      inputs.a.forEach((value, i) => {
        if (value < 1e3) expectClose([actual.slope.values[i]], [expected.slope.values[i]], 1e-10);
        if (value > 1e15) expectClose([actual.slope.values[i]], [limits[i]], 1e-10);
      });
    },
  );
});

it('is 0 for a count of 0 whatever a is, and otherwise −∞ at 0 and NaN below', () => {
  const [value, count] = [axis('value', 3), axis('count', 90)];
  const counts = range(90, (i) => [0, 2, 20.5][i % 3]);
  const { each } = evaluate(
    { each: logMultiset(input('a', [value, count]), constant([count], counts)) },
    { inputs: { a: [0, -0.5, -3].map((a) => counts.map(() => a)) } },
  );
  expect([...each.values]).toEqual(
    [-Infinity, NaN, NaN].flatMap((bad) => counts.map((n) => (n === 0 ? 0 : bad))),
  );
});

it('keeps 12 digits in a table so large that each small count has a batch of its own', async () => {
  const [row, column] = [axis('row', 61), axis('column', 31)];
  const size = row.size * column.size;
  const n = constant(
    [row, column],
    range(
      size,
      () =>
        [0, 1, 2, 3 + random.integer(2), 5 + random.integer(4), 20 * random.uniform() ** 3][
          random.integer(6)
        ],
    ),
  );
  const a = input('a', [row, column]);
  const inputs = { a: range(size, (i) => (i % 50 === 0 ? 1e-305 : 10 ** (5 * random.uniform() - 3))) };
  const each = logMultiset(a, n);
  const outputs = { each, rows: each.sum(column), all: each.sum(), slope: gradient(each.sum(), [a])[0] };
  const expected = evaluate(outputs, { inputs, backend: await loadBackend('reference') });
  const actual = evaluate(outputs, { inputs });
  for (const name in outputs) expectClose(actual[name].values, expected[name].values, 1e-12);
});
