// wasm runs a sum of logarithms as a product.
import { describe, it } from 'vitest';
import { axis, createRandom, select } from '../../../dsl/index.js';
import { expectClose, harness, range, total } from './harness.js';

const random = createRandom(1);
const CASES = {
  log: {
    ordinary: () => 3 * random.uniform(),
    'far apart': () => 10 ** (630 * random.uniform() - 322),
    'with a 0': (i) => (i === 20 ? 0 : 2),
    'with an infinity': (i) => (i === 20 ? Infinity : 0.5),
    'with two negatives': (i) => (i === 20 || i === 22 ? -1 : 2),
  },
  log1p: {
    ordinary: () => 2 * random.uniform() - 1,
    tiny: () => 1e-20 * random.uniform(),
    huge: () => 10 ** (300 * random.uniform()),
    'near -1': () => 10 ** (-15 * random.uniform()) - 1,
    'with a -1': (i) => (i === 20 ? -1 : 0.1),
    'with two below -1': (i) => (i === 20 || i === 22 ? -3 : 0.1),
  },
};

describe.each(Object.keys(CASES))('sums of %s', (fn) => {
  it.each(Object.entries(CASES[fn]))('%s', async (_, next) => {
    for (const [rows, columns] of [
      [3, 101],
      [101, 3],
      [40, 40],
    ]) {
      const { given, run } = await harness('wasm');
      const [row, column] = [axis('row', rows), axis('column', columns)];
      const values = range(rows, (i) => range(columns, (j) => next(i + j)));
      const logs = given([row, column], values)[fn]();
      const kept = given(
        [row],
        range(rows, (i) => i % 3),
      );
      const exact = values.map((each) => each.map((value) => Math[fn](value)));
      const down = (keep) => range(columns, (j) => total(exact.map((each, i) => (keep(i) ? each[j] : 0))));
      const floor = Math.max(...exact.flat().filter(Number.isFinite).map(Math.abs));
      expectClose(run(logs.sum(column)), exact.map(total), 1e-13, floor);
      expectClose(
        run(logs.sum(row)),
        down(() => true),
        1e-13,
        floor,
      );
      expectClose(
        run(select(kept, logs, 0).sum(row)),
        down((i) => i % 3),
        1e-13,
        floor,
      );
      expectClose(
        run(select(kept, 0, logs).sum(row)),
        down((i) => i % 3 === 0),
        1e-13,
        floor,
      );
    }
  });
});
