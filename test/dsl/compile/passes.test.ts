// What the passes save. That they keep the values is tested on random graphs, with the back ends.
import { expect, it } from 'vitest';
import { optimise } from '../../../dsl/compile/optimise.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import { topologicalOrder } from '../../../dsl/graph/traverse.js';
import { axis, constant, evaluate, gradient, input, select } from '../../../dsl/index.js';

const [i, j, k] = [axis('i', 20), axis('j', 30), axis('k', 40)];
const nodes = (...values) => topologicalOrder(optimise(values.map(({ node }) => node)));
const count = (fn, ...values) => nodes(...values).filter((node) => node.fn === fn).length;
const largest = (value) => Math.max(...nodes(value).map(({ axes }) => sizeOf(axes)));

it('computes a common term once, in a value and its gradient too', () => {
  const [a, b] = [input('a', [i]), input('b', [i])];
  const value = a.mul(b).exp().add(b.mul(a).exp().square()).sum();
  expect(count('exp', value, ...gradient(value, [a, b]))).toBe(1);
});

it('folds constants, and drops a branch that they rule out', () => {
  const data = constant([axis('n', 3)], [1, 2, 3]);
  const [folded] = nodes(data.log().sum().exp());
  expect(folded.values[0]).toBeCloseTo(6, 14);
  expect(count('lgamma', select(data.lt(5), input('x'), input('x').lgamma()))).toBe(0);
});

it('computes nothing along an axis on which it does not vary', () => {
  const [logarithm] = nodes(input('x').broadcast([i, j]).log()).filter(({ fn }) => fn === 'log');
  expect(logarithm.axes).toEqual([]);
});

it('pushes sums inside products and choices', () => {
  const [a, b, c] = [input('a', [i, j]), input('b', [j, k]), input('c', [k])];
  expect(largest(a.mul(b).mul(c).sum())).toBe(j.size * k.size);
  expect(largest(a.mul(select(c.gt(0), b, b.neg().add(1))).sum())).toBe(j.size * k.size);
});

it('does not multiply out a difference, which would cancel', () => {
  const [x, mean, weight] = [input('x', [i]), input('mean', [j]), input('weight', [k])];
  const inputs = { x: 1e15 + 0.125, mean: 1e15, weight: 0.1 };
  const { total } = evaluate({ total: x.sub(mean).mul(weight).sum() }, { inputs });
  expect(total.values[0]).toBeCloseTo(0.0125 * 24_000, 9);
});

it('adds up every value that a single index sends to one place', () => {
  const x = input('x', [i]);
  const { sums } = evaluate({ sums: x.sumBy(1, { over: i, into: axis('group', 3) }) }, { inputs: { x: 2 } });
  expect([...sums.values]).toEqual([0, 40, 0]);
});

it('ignores a factor where two conditions each hold, but never together', () => {
  const [kept, count, chance] = [input('kept', [i]), input('count', [i, j]), input('chance', [j, k])];
  const total = select(kept, select(count.eq(0), 0, count.mul(chance.log())), 0).sum(i, j);
  // The first column has a chance of 0, and its only count is in the row that is not kept.
  const table = (rows, columns, cell) =>
    Array.from({ length: rows.size }, (_, r) => Array.from({ length: columns.size }, (_, c) => cell(r, c)));
  const inputs = {
    kept: Array.from({ length: i.size }, (_, row) => Number(row > 0)),
    count: table(i, j, (row, column) => Number(column > 0 || row === 0)),
    chance: table(j, k, (row) => (row > 0 ? 0.5 : 0)),
  };
  expect(evaluate({ total }, { inputs }).total.values[0]).toBeCloseTo(19 * 29 * Math.log(0.5), 9);
});

it('refuses the name of a back end in place of a loaded one', () => {
  expect(() => evaluate({ x: input('x') }, { backend: 'tfjs' })).toThrow("await loadBackend('tfjs')");
});
