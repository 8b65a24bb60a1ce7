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
