import { describe, it } from 'vitest';
import { map } from '../../../dsl/expression.js';
import { axis, select } from '../../../dsl/index.js';
import { BACKENDS, expectClose, harness, range } from './harness.js';

const { E, LN2, PI, SQRT2, log } = Math;
const EULER = 0.5772156649015329;
const INF = Infinity;

/** Rows of operands, then the value. */
// prettier-ignore
const CASES = {
  neg: [[2, -2], [-0.5, 0.5], [0, 0], [INF, -INF], [NaN, NaN]],
  abs: [[2, 2], [-0.5, 0.5], [0, 0], [-INF, INF], [NaN, NaN]],
  floor: [[2.5, 2], [-2.5, -3], [3, 3], [0, 0], [2 ** 40, 2 ** 40], [-INF, -INF], [NaN, NaN]],
  sqrt: [[2, SQRT2], [9, 3], [0, 0], [-1, NaN], [INF, INF], [NaN, NaN]],
  exp: [[0, 1], [1, E], [-LN2, 0.5], [-800, 0], [800, INF], [-1e30, 0], [1e30, INF], [-INF, 0], [INF, INF], [NaN, NaN]],
  expm1: [[0, 0], [1, E - 1], [-LN2, -0.5], [-800, -1], [800, INF], [-INF, -1], [INF, INF], [NaN, NaN]],
  log: [[1, 0], [E, 1], [0.5, -LN2], [0, -INF], [-0, -INF], [-1, NaN], [-INF, NaN], [INF, INF], [NaN, NaN]],
  log1p: [[0, 0], [1, LN2], [-0.5, -LN2], [-1, -INF], [-2, NaN], [INF, INF], [NaN, NaN]],
  lgamma: [[1, 0], [2, 0], [0.5, log(PI) / 2], [5, log(24)], [11, log(3628800)], [21, log(2432902008176640000)],
    [1e-20, 20 * log(10)], [0, INF], [-0.5, NaN], [-20, NaN], [INF, INF], [NaN, NaN]],
  digamma: [[1, -EULER], [0.5, -EULER - 2 * LN2], [4, 11 / 6 - EULER], [0.25, -EULER - PI / 2 - 3 * LN2],
    [1e20, 20 * log(10)], [0, -INF], [-0.5, NaN], [INF, INF], [NaN, NaN]],
  trigamma: [[1, PI ** 2 / 6], [0.5, PI ** 2 / 2], [3, PI ** 2 / 6 - 1.25], [0, INF], [-0.5, NaN], [INF, 0], [NaN, NaN]],
  detach: [[2, 2], [-INF, -INF], [NaN, NaN]],
  add: [[1, 2, 3], [-1.5, 0.25, -1.25], [INF, 1, INF], [INF, -INF, NaN], [NaN, 1, NaN]],
  sub: [[1, 2, -1], [-1.5, 0.25, -1.75], [1, INF, -INF], [INF, INF, NaN], [1, NaN, NaN]],
  mul: [[3, 2, 6], [-1.5, 0.5, -0.75], [0, 5, 0], [INF, -1, -INF], [NaN, 1, NaN]],
  div: [[3, 2, 1.5], [1, 0, INF], [-1, 0, -INF], [0, 0, NaN], [1, INF, 0], [INF, INF, NaN], [NaN, 1, NaN]],
  pow: [[2, 10, 1024], [4, -0.5, 0.5], [-2, 3, -8], [-2, 2, 4], [-2, -1, -0.5], [-2, 0.5, NaN], [0, 0, 1], [0, 2, 0],
    [0, -1, INF], [5, 0, 1], [1, INF, 1], [1, NaN, 1], [NaN, 0, 1], [INF, 0, 1], [INF, 2, INF], [INF, -1, 0],
    [0.5, INF, 0], [2, INF, INF], [2, -INF, 0], [NaN, 2, NaN], [2, NaN, NaN]],
  max: [[1, 2, 2], [-1, -2, -1], [-INF, 0, 0], [INF, 0, INF], [-INF, -INF, -INF], [NaN, 1, NaN], [1, NaN, NaN]],
  min: [[1, 2, 1], [-1, -2, -2], [-INF, 0, -INF], [INF, 0, 0], [INF, INF, INF], [NaN, 1, NaN], [1, NaN, NaN]],
  logMultiset: [[3, 2, log(6)], [1, 50, 0], [2, 99, log(100)], [0.5, 2, log(3 / 8)], [7.25, 1, log(7.25)],
    [10, 5, log(2002)], [1e6, 2, log(500000500000)], [3, 0.5, log(15 / 8)], [1e-10, 1, log(1e-10)], [5, 0, 0],
    [0, 0, 0], [NaN, 0, 0], [-1, 0, 0], [INF, 0, 0], [0, 3, -INF], [-1, 3, NaN], [2, -1, NaN], [NaN, 1, NaN], [1, NaN, NaN]],
  lt: [[1, 2, 1], [2, 2, 0], [3, 2, 0], [-INF, 0, 1], [INF, INF, 0], [NaN, 1, 0], [1, NaN, 0]],
  le: [[1, 2, 1], [2, 2, 1], [3, 2, 0], [0, -INF, 0], [INF, INF, 1], [NaN, 1, 0], [1, NaN, 0]],
  eq: [[1, 2, 0], [2, 2, 1], [0, -0, 1], [INF, INF, 1], [NaN, NaN, 0]],
  not: [[0, 1], [1, 0], [0.25, 0], [-3, 0], [NaN, 0]],
  and: [[0, 0, 0], [0, 1, 0], [1, 0, 0], [0.5, -2, 1], [NaN, 1, 1]],
  or: [[0, 0, 0], [0, 1, 1], [0.5, 0, 1], [2, -2, 1], [NaN, 0, 1]],
  select: [[1, 2, 3, 2], [0, 2, 3, 3], [-0.5, 2, 3, 2], [NaN, 2, 3, 2], [1, 2, NaN, 2], [0, INF, 3, 3], [1, -INF, 3, -INF],
    [0, 2, NaN, NaN]],
};

describe.each(BACKENDS)('elementwise functions on $name', ({ name, tolerance }) => {
  it.each(Object.keys(CASES))('%s, on vectors and on scalars', async (fn) => {
    const rows: number[][] = CASES[fn];
    const column = (j: number) => rows.map((row) => row.at(j));
    const { given, run } = await harness(name);
    const row = axis('row', rows.length);
    const operands = range(rows[0].length - 1, (j) => given([row], column(j)));
    expectClose(run(map(fn, ...operands)), column(-1), tolerance);
    for (const each of rows) {
      const scalars = each.slice(0, -1).map((value) => given([], value));
      expectClose(run(map(fn, ...scalars)), each.slice(-1), tolerance);
    }
  });

  it.each(['pow', 'logMultiset'])('%s with a constant second operand', async (fn) => {
    const { given, run } = await harness(name);
    for (const [a, b, value] of CASES[fn].filter(([, , value]) => !Number.isNaN(value))) {
      expectClose(run(map(fn, given([axis('three', 3)], [a, a, a]), b)), [value, value, value], tolerance);
    }
  });

  it('keeps the precision of expm1 and log1p near 0', async () => {
    const { given, run } = await harness(name);
    const small = [1e-30, -1e-12, 1e-7];
    const x = given([axis('i', 3)], small);
    const secondOrder = (sign: number) => small.map((v) => v + (sign * v * v) / 2);
    expectClose(run(x.expm1()), secondOrder(1), tolerance, 0);
    expectClose(run(x.log1p()), secondOrder(-1), tolerance, 0);
  });

  it('takes the log and lgamma of subnormal numbers', async () => {
    const { given, run } = await harness(name);
    const powers = name === 'tfjs' ? [-127, -140, -149] : [-1023, -1050, -1074];
    const x = given(
      [axis('i', 3)],
      powers.map((power) => 2 ** power),
    );
    const logs = powers.map((power) => power * LN2);
    expectClose(run(x.log()), logs, tolerance);
    expectClose(run(x.lgamma().neg()), logs, tolerance);
  });

  it('keeps the branch not taken out of a select, and out of its sum', async () => {
    const { given, run } = await harness(name);
    const x = given([axis('i', 5)], [E, 0, -1, 1, -INF]);
    const guarded = select(x.gt(0), x.log().div(x), 7);
    expectClose(run(guarded), [1 / E, 7, 7, 0, 7], tolerance);
    expectClose(run(guarded.sum()), [21 + 1 / E], tolerance);
    expectClose(run(select(x.gt(0), x.log(), 0).sum()), [1], tolerance);
  });

  it.each([1, 2, 3, 4, 5, 7, 8, 9, 17, 67])('covers every one of %i elements', async (length) => {
    const { given, run } = await harness(name);
    const x = given([axis('i', length)], range(length));
    const expected = range(length, (i) => 2 * i + 1);
    expectClose(run(x.mul(2).add(1)), expected, 0);
    expectClose(run(x.mul(2).add(1).sum()), [length ** 2], 0);
    expectClose(run(x.sub(100).max()), [length - 101], 0);
  });
});
