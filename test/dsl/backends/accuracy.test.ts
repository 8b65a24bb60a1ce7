// Sweeps of the special functions against JavaScript's own, and against the scalar float64 forms.
import { describe, it } from 'vitest';
import { map } from '../../../dsl/expression.js';
import { ELEMENTWISE } from '../../../dsl/graph/elementwise.js';
import { axis } from '../../../dsl/index.js';
import { expectClose, harness, range, total } from './harness.js';

const evenly = (from, to, count = 2001) => range(count, (i) => from + ((to - from) * i) / (count - 1));
const decades = (from, to, count = 2001) => evenly(from, to, count).map((power) => 10 ** power);
const signed = (values: number[]) => values.flatMap((value) => [value, -value]);
const pairs = (a: number[], b: number[]) => [a.flatMap((x) => b.map(() => x)), a.flatMap(() => b)];

describe.each([
  { name: 'wasm', tolerance: 2e-14, reach: 300, round: (x: number) => x },
  { name: 'tfjs', tolerance: 5e-6, reach: 35, round: Math.fround },
])('accuracy on $name', ({ name, tolerance, reach, round }) => {
  async function sweep(fn, operands: number[][], floor: number, allowed = tolerance) {
    const { given, run } = await harness(name);
    const point = axis('point', operands[0].length);
    const rounded = operands.map((values) => values.map(round));
    const expected = range(point.size, (i) => ELEMENTWISE[fn](...rounded.map((values) => values[i])));
    const actual = run(map(fn, ...rounded.map((values) => given([point], values))));
    expectClose(actual, expected, allowed, floor);
  }
  const exponents = [...evenly(-2.3 * reach, 2.3 * reach), ...evenly(-2, 2), ...signed(decades(-reach, 0))];
  const positive = [...decades(-reach, reach), ...decades(-3, 4), ...evenly(0.01, 20)];

  it('exp', () => sweep('exp', [exponents], 0));
  it('expm1', () => sweep('expm1', [exponents], 0));
  it('log', () => sweep('log', [[...positive, ...signed(decades(-15, -1)).map((x) => 1 + x)]], 0));
  it('log1p', () => sweep('log1p', [[...positive, ...decades(-reach, -0.001).map((x) => -x)]], 0));
  it('lgamma', () => sweep('lgamma', [positive], 1));
  it('digamma', () => sweep('digamma', [positive], 1));
  it('trigamma', () => sweep('trigamma', [positive.filter((x) => x > 10 ** (-reach / 2))], 1));
  it('pow', () => sweep('pow', pairs(decades(-3, 3, 101), evenly(-4, 4, 81)), 0));

  const shapes = [...decades(-8, 8, 97), ...evenly(0.25, 20, 80)];
  const counts = [...range(40), 0.001, 0.3, 2.5, 17.75, 100, 999, 12345, 1e6];
  it('logMultiset', () => sweep('logMultiset', pairs(shapes, counts), 1, 2 * tolerance));

  it('logMultiset against its product', async () => {
    const { given, run } = await harness(name);
    const [kinds, items] = [shapes.map(round), range(30)];
    const product = (a: number, n: number) => total(range(n, (k) => Math.log((a + k) / (k + 1))));
    const a = given([axis('a', kinds.length)], kinds);
    const n = given([axis('n', items.length)], items);
    const expected = kinds.flatMap((each) => items.map((count) => product(each, count)));
    expectClose(run(map('logMultiset', a, n)), expected, 2 * tolerance);
  });
});
