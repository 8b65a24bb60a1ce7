// Cholesky factors and triangular solves by elimination: one step per row, for a whole batch at once.
import * as tf from '@tensorflow/tfjs-core';
import { sizeOf, withoutAxes } from '../../graph/axis.js';
import type { NodeOf } from '../../graph/node.js';
import { flat, type Kernel, layingOut } from './layout.js';
import { choose } from './special.js';

/** The parts that `count` steps split off. The last step leaves no rest. */
function eliminate(
  whole: tf.Tensor,
  count: number,
  step: (rest: tf.Tensor, left: number) => [part: tf.Tensor, rest?: tf.Tensor],
): tf.Tensor[] {
  const parts: tf.Tensor[] = [];
  let rest = whole;
  for (let left = count - 1; left >= 0; left--) {
    const [part, next] = tf.tidy(() => step(rest, left) as tf.Tensor[]);
    if (rest !== whole) rest.dispose();
    parts.push(part);
    rest = next;
  }
  return parts;
}

export function choleskyKernel({ row, column, axes, inputs: [matrix] }: NodeOf<'cholesky'>): Kernel {
  const batch = withoutAxes(axes, [row, column]);
  const [n, count, layout] = [row.size, sizeOf(batch), [column, row, ...batch]];
  const [before, after] = [layingOut(matrix.axes, layout), layingOut(layout, axes)];
  return (x) => {
    const columns = eliminate(tf.reshape(before(x), [n, n, count]), n, (rest, left) => {
      const corner = tf.slice(rest, [0, 0, 0], [1, 1, count]);
      const pivot = tf.sqrt(choose(tf.greater(corner, 0), corner, NaN));
      const top = tf.concat([tf.fill([1, n - 1 - left, count], 0), pivot], 1);
      if (left === 0) return [top];
      const below = tf.div(tf.slice(rest, [0, 1, 0], [1, left, count]), pivot);
      const outer = tf.mul(tf.reshape(below, [left, 1, count]), below);
      return [tf.concat([top, below], 1), tf.sub(tf.slice(rest, [1, 1, 0], [left, left, count]), outer)];
    });
    return after(flat(tf.concat(columns)));
  };
}

export function solveKernel({ row, column, transpose, axes, inputs: [lower, b] }: NodeOf<'solve'>): Kernel {
  const matrices = withoutAxes(lower.axes, [row, column]);
  const sides = withoutAxes(axes, [row, ...matrices]);
  const [n, count, layout] = [row.size, sizeOf(matrices), [row, ...matrices, ...sides]];
  // Line j holds the coefficients of unknown j.
  const asLines = layingOut(lower.axes, [...(transpose ? [row, column] : [column, row]), ...matrices]);
  const [before, after] = [layingOut(b.axes, layout), layingOut(layout, axes)];
  return (l, right) => {
    const lines = tf.reshape(asLines(l), [n * n, count, 1]);
    const unknowns = eliminate(tf.reshape(before(right), [n, count, sizeOf(sides)]), n, (rest, left) => {
      const j = transpose ? left : n - 1 - left;
      const solved = tf.div(tf.slice(rest, transpose ? left : 0, 1), tf.slice(lines, j * n + j, 1));
      if (left === 0) return [solved];
      const coefficients = tf.slice(lines, j * n + (transpose ? 0 : j + 1), left);
      return [solved, tf.sub(tf.slice(rest, transpose ? 0 : 1, left), tf.mul(coefficients, solved))];
    });
    return after(flat(tf.concat(transpose ? unknowns.reverse() : unknowns)));
  };
}
