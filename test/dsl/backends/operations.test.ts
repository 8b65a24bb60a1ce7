import { beforeEach, describe, expect, it } from 'vitest';
import {
  axis,
  cholesky,
  constant,
  diagonal,
  logSumExp,
  scan,
  select,
  solveTriangular,
  solveTridiagonal,
  stack,
} from '../../../dsl/index.js';
import { BACKENDS, expectClose, harness, range, total } from './harness.js';

const [two, three, one, four] = [axis('two', 2), axis('three', 3), axis('one', 1), axis('four', 4)];
const matrix = { row: axis('row', 3), column: axis('column', 3) };
const { row, column } = matrix;
const last = axis('last', 2);

// prettier-ignore
const [TABLE, FACTOR, SQUARE] = [
  [[1, 2, 3], [4, 5, 6]],
  [[2, 0, 0], [6, 1, 0], [-8, 5, 3]],
  [[4, 12, -16], [12, 37, -43], [-16, -43, 98]],
];
const withRubbishAbove = (rows) => rows.map((each, i) => each.map((value, j) => (j > i ? NaN : value)));
const transposed = (rows) => rows[0].map((_, j) => rows.map((each) => each[j]));

describe.each(BACKENDS)('operations on $name', ({ name, tolerance }) => {
  let given, run, table;
  const check = (output, expected) => expectClose(run(output), [expected].flat(Infinity), tolerance);
  beforeEach(async () => {
    ({ given, run } = await harness(name));
    table = given([two, three], TABLE);
  });

  it('broadcasts by name, whatever the layouts', () => {
    check(given([three], [1, 2, 3]).mul(given([two], [10, 100])), [10, 20, 30, 100, 200, 300]);
    check(table.add(given([three, two], transposed(TABLE))), [2, 4, 6, 8, 10, 12]);
    check(table.sub(given([one], [1])).div(given([], 2)), [0, 0.5, 1, 1.5, 2, 2.5]);
    check(table.broadcast([three, two]), transposed(TABLE));
    check(given([two], [1, 2]).broadcast([three, two, one]), [1, 2, 1, 2, 1, 2]);
    check(given([], 7).broadcast([three]), [7, 7, 7]);
    check(select(given([two], [1, 0]), given([three], [1, 2, 3]), given([], 9)), [1, 2, 3, 9, 9, 9]);
    check(stack(two, [given([three], [1, 2, 3]), 0]), [1, 2, 3, 0, 0, 0]);
  });

  it('renames an axis', () => {
    const x = given([row], [1, 2, 3]);
    check(x.sub(x.rename(row, column)), [0, -1, -2, 1, 0, -1, 2, 1, 0]);
    check(table.rename(two, last), TABLE);
    check(table.rename(two, last).neg(), [-1, -4, -2, -5, -3, -6]);
  });

  it('works on ten axes', () => {
    const bits = range(10, (i) => axis(`bit${i}`, 2));
    const halves = [0, 1].map((parity) => bits.filter((_, i) => i % 2 === parity));
    const [even, odd] = halves.map((half) =>
      half.map((bit) => given([bit], [0, 512 >> bits.indexOf(bit)])).reduce((a, b) => a.add(b)),
    );
    const reversed = range(1024, (i) => parseInt([...i.toString(2).padStart(10, '0')].reverse().join(''), 2));
    check(even.add(odd), range(1024));
    check(given(bits, range(1024)).broadcast(bits.toReversed()), reversed);
    check(given(bits, range(1024)).max(...halves[1]), run(even.add(341)));
    check(select(even.lt(odd), even, odd).sum(), total(range(1024, (i) => Math.min(i & 682, i & 341))));
  });

  it('sums and takes maxima along any axes', () => {
    check(table.sum(two), [5, 7, 9]);
    check(table.sum(three), [6, 15]);
    check(table.sum(), 21);
    check(table.max(two), [4, 5, 6]);
    check(table.min(three), [1, 4]);
    check(table.broadcast([one, three, two]).sum(one), TABLE);
    check(table.broadcast([four, three, two]).sum(four, two), [20, 28, 36]);
    check(given([two, three, four], range(24)).sum(three), [12, 15, 18, 21, 48, 51, 54, 57]);
    check(given([four, two, three], range(24)).max(four, three), [20, 23]);
  });

  it('carries Infinity and NaN through reductions', () => {
    const rows = [
      [-Infinity, -Infinity, -Infinity],
      [1, Infinity, 2],
      [1, NaN, 2],
      [Infinity, 0, -Infinity],
    ];
    for (const x of [given([four, three], rows), given([three, four], transposed(rows))]) {
      check(x.sum(three), [-Infinity, Infinity, NaN, NaN]);
      check(x.max(three), [-Infinity, Infinity, NaN, Infinity]);
      check(logSumExp(x, three), [-Infinity, Infinity, NaN, Infinity]);
    }
  });

  it('sums products', () => {
    const other = given([three, last], [1, 0, 0, 1, 2, -1]);
    check(table.mul(other).sum(three), [7, -1, 16, -1]);
    check(table.mul(table).sum(three), [14, 77]);
    check(table.mul(other).sum(), 21);
    const weights = given([two], [2, 3]);
    check(table.mul(other).mul(weights).sum(three, two), [62, -5]);
  });

  it('multiplies matrices of odd sizes, in batches', () => {
    const [b, i, k, j] = [axis('b', 3), axis('i', 37), axis('k', 71), axis('j', 19)];
    const left = (b, i, k) => ((b + 3 * i + 7 * k) % 11) - 5;
    const right = (j, k, b) => ((5 * j + k + 2 * b) % 7) - 3;
    const fill = (axes, at) => range(axes[0].size, (x) => range(axes[1].size, (y) => at(x, y)));
    const cube = ([first, ...rest], at) => range(first.size, (x) => fill(rest, (y, z) => at(x, y, z)));
    const product = given([b, i, k], cube([b, i, k], left)).mul(given([j, k, b], cube([j, k, b], right)));
    const entry = (b, i, j) => total(range(k.size, (k) => left(b, i, k) * right(j, k, b)));
    check(product.sum(k), cube([b, i, j], entry));
  });

  it('takes elements, truncating and clamping indices', () => {
    const indices = given([axis('pick', 8)], [2, 0.9, 1.5, -4, 99, NaN, Infinity, -Infinity]);
    check(given([three], [10, 20, 30]).at(three, indices), [30, 10, 20, 10, 30, 10, 30, 10]);
    check(table.at(two, 1), [4, 5, 6]);
    check(table.at(three, given([], 2)), [3, 6]);
    check(table.at(three, given([two], [2, 0])), [3, 4]);
    check(table.at(three, given([three], [2, 2, 0])), [3, 3, 1, 6, 6, 4]);
    check(table.at(two, given([last, three], [0, 1, 0, 1, 1, 0])), [1, 4, 5, 5, 3, 3]);
    check(table.at(three, constant([last], [2, 1])), [3, 2, 6, 5]);
    check(given([three], [NaN, 5, Infinity]).at(three, given([two], [1, 1])), [5, 5]);
    check(table.shift(three, 1, -1), [-1, 1, 2, -1, 4, 5]);
    check(table.shift(two, -1, 0), [4, 5, 6, 0, 0, 0]);
    check(diagonal(given([row, column], SQUARE), matrix), [4, 37, 98]);
  });

  it('adds elements up by group, with the same index rules', () => {
    const groups = { over: three, into: four };
    check(table.sumBy(given([three], [3, 0, 3]), groups), [2, 0, 0, 4, 5, 0, 0, 10]);
    check(table.sumBy(constant([three], [1, 1, 1]), groups), [0, 6, 0, 0, 0, 15, 0, 0]);
    check(table.sumBy(given([two, three], [NaN, -2, 1.9, 7, Infinity, 2]), groups), [3, 3, 0, 0, 0, 0, 6, 9]);
    check(given([], 2).sumBy(given([three], [1, 1, 2]), groups), [0, 4, 2, 0]);
    check(table.sumBy(given([two], [0, 2]), groups), [6, 0, 0, 0, 0, 0, 15, 0]);
    check(table.sumBy(given([three], [2, 2, 0]), { over: three, into: three }), [3, 0, 3, 6, 0, 9]);
    const wild = given([three], [Infinity, 1, NaN]);
    check(wild.sumBy(given([three], [0, 1, 2]), groups), [Infinity, 1, NaN, 0]);
  });

  it('factors matrices from their lower triangles', () => {
    check(cholesky(given([row, column], withRubbishAbove(SQUARE)), matrix), FACTOR);
    check(cholesky(given([column, row], transposed(withRubbishAbove(SQUARE))), matrix), FACTOR);
    const doubled = FACTOR.flat().map((value) => 2 * value);
    const square = given([row, column], SQUARE);
    check(cholesky(square.mul(given([two], [1, 4])), matrix), [FACTOR, doubled]);
    check(cholesky(square.mul(given([last], [1, 4])), matrix), transposed([FACTOR.flat(), doubled]));
    const single = { row: one, column: axis('another', 1) };
    check(cholesky(given([single.row, single.column], [9]), single), 3);
  });

  it('gives NaN for a matrix that is not positive definite, and leaves the rest of its batch alone', () => {
    const batch = given([three, row, column], [SQUARE, [1, 2, 0, 2, 1, 0, 0, 0, 1], range(9, () => 1)]);
    check(diagonal(cholesky(batch, matrix), matrix), [2, 1, 3, 1, NaN, NaN, 1, NaN, NaN]);
    expect(run(cholesky(batch, matrix)).slice(9, 12)).toEqual([1, 0, 0]);
  });

  it('solves triangular systems', () => {
    const lower = given([row, column], withRubbishAbove(FACTOR));
    const backwards = { ...matrix, transpose: true };
    check(solveTriangular(lower, given([row], [2, 8, 11]), matrix), [1, 2, 3]);
    check(solveTriangular(lower, given([row], [-10, 17, 9]), backwards), [1, 2, 3]);
    check(solveTriangular(lower, given([two, row], [2, 8, 11, 0, 0, 3]), matrix), [1, 2, 3, 0, 0, 1]);
    const batch = lower.mul(given([last], [1, 2]));
    check(solveTriangular(batch, given([row], [-10, 17, 9]), backwards), [1, 0.5, 2, 1, 3, 1.5]);
    const flipped = given([column, row], transposed(FACTOR));
    check(solveTriangular(flipped, given([row], [2, 8, 11]), matrix), [1, 2, 3]);
  });

  it('solves a tridiagonal system', () => {
    const system = { over: four, diagonal: given([], 2), below: given([], -1) };
    check(solveTridiagonal(system, given([four], [0, 0, 0, 5])), [1, 2, 3, 4]);
  });

  it('scans forwards, backwards and in batches', () => {
    const running = (over, options?) => scan(over, 0, (sum) => sum.add(table), options);
    check(running(three), [1, 3, 6, 4, 9, 15]);
    check(running(three, { reverse: true }), [6, 5, 3, 15, 11, 6]);
    check(running(two), [1, 2, 3, 5, 7, 9]);
    check(running(one), TABLE);
    const growth = scan(three, given([two], [1, 3]), (size) => size.mul(given([], 2)));
    check(growth, [2, 4, 8, 6, 12, 24]);
  });

  it('scans with carries that swap, pass through or ignore the past', () => {
    const [before, fibonacci] = scan(axis('step', 7), [given([], 0), 1], ([a, b]) => [b, a.add(b)]);
    check(before, [1, 1, 2, 3, 5, 8, 13]);
    check(fibonacci, [1, 2, 3, 5, 8, 13, 21]);
    const x = given([three], [7, 8, 9]);
    const [kept, current, lagged] = scan(three, [given([], 4), 0, -1], ([a, b]) => [a, x, b]);
    check(kept, [4, 4, 4]);
    check(current, [7, 8, 9]);
    check(lagged, [0, 7, 8]);
  });

  it('scans with a matrix product, and with a scan, inside the step', () => {
    const rotate = given([row, column], [0, 1, 0, 0, 0, 1, 2, 0, 0]);
    const start = given([row], [1, 2, 3]);
    const states = scan(two, start, (state) => rotate.mul(state.rename(row, column)).sum(column));
    check(states, [2, 3, 2, 3, 2, 4]);
    const pascal = scan(three, given([four], [1, 0, 0, 0]), (above) =>
      scan(four, 0, (left) => left.add(above)),
    );
    check(pascal, [1, 1, 1, 1, 1, 2, 3, 4, 1, 3, 6, 10]);
  });
});
