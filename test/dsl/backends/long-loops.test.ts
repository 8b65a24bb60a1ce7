// wasm takes several pairs of elements in each turn of a long loop, and leaves out cases that the graph excludes.
import { expect, it } from 'vitest';
import {
  axis,
  cholesky,
  constant,
  createRandom,
  evaluate,
  input,
  loadBackend,
  positions,
  select,
} from '../../../dsl/index.js';
import { expectClose, range } from './harness.js';

const random = createRandom(8);

it.each([64, 65, 66, 69, 71])('agrees with reference whatever is left over of %i elements', async (size) => {
  const [row, column, group] = [axis('row', 6), axis('column', size), axis('group', 3)];
  const x = input('x', [row, column]);
  const groups = constant(
    [column],
    range(size, () => random.integer(3)),
  );
  const inputs = { x: range(6 * size, () => 200 * random.uniform() - 100), shift: [1, -2, 3] };
  const short = x.add(input('shift', [group]).at(group, groups)).exp();
  for (const each of [short, short.log1p().add(x.abs().lgamma().square())]) {
    const outputs = {
      each,
      rows: each.sum(column),
      columns: each.sum(row),
      logs: each.add(1e-30).log().sum(),
      groups: each.sumBy(groups, { over: column, into: group }),
    };
    const expected = evaluate(outputs, { inputs, backend: await loadBackend('reference') });
    const actual = evaluate(outputs, { inputs });
    for (const name in outputs) expectClose(actual[name].values, expected[name].values, 1e-12);
  }
});

it('keeps the limits of logarithms whose operands are bounded below', async () => {
  const values = [0, -0, 5e-324, 1e-310, -1, -3, 2, 1e300, Number.MAX_VALUE, Infinity, -Infinity, 0.25];
  const x = input('x', [axis('point', 4 * values.length)]);
  const positive = select(x.lt(0), NaN, x);
  const outputs = {
    shifted: positive.add(0.5).log(),
    bare: positive.log(),
    square: x.square().log1p(),
    quotient: positive.div(x.abs().add(1)).log1p(),
    unbounded: x.add(2).log(),
    least: select(x.lt(1), x, 1),
    most: select(x.lt(1), 1, x).log(),
  };
  const inputs = { x: range(4).flatMap(() => values) };
  const expected = evaluate(outputs, { inputs, backend: await loadBackend('reference') });
  const actual = evaluate(outputs, { inputs });
  for (const name in outputs) {
    expectClose(actual[name].values, expected[name].values, 1e-14);
    expect(actual[name].values.map(Number.isNaN)).toEqual(expected[name].values.map(Number.isNaN));
  }
});

it.each([3, 8, 13, 22])('factors a matrix of %i rows, four at a time, as reference does', async (size) => {
  const [row, column] = [axis('row', size), axis('column', size)];
  const matrix = input('x', [row, column]).add(positions(row).eq(positions(column)).mul(size));
  const outputs = { factor: cholesky(matrix, { row, column }) };
  const inputs = { x: range(size * size, () => random.uniform()) };
  const expected = evaluate(outputs, { inputs, backend: await loadBackend('reference') });
  expectClose(evaluate(outputs, { inputs }).factor.values, expected.factor.values, 1e-14);
});
