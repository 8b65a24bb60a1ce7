// Sums, maxima and sums of products. One running float32 total of a million equal terms is 1% out, so long
// sums go by blocks.
import * as tf from '@tensorflow/tfjs-core';
import { type Axis, commonAxes, sizeOf, withoutAxes } from '../../graph/axis.js';
import { isMap, type NodeOf } from '../../graph/node.js';
import { flat, type Kernel, layingOut } from './layout.js';

const LONGEST_RUNNING_SUM = 64;
/** A sum that ends in float64 starts with blocks this short, and only when it has many terms to read back. */
const [PRECISE_BLOCK, MANY_TERMS] = [8, 2 ** 15];
/** A product smaller than this is cheaper to form than to avoid. */
const LARGE_PRODUCT = 2 ** 12;

/** Each row's sums over consecutive blocks. */
function blockSums(rows: tf.Tensor, block: number): tf.Tensor {
  const [count, length] = rows.shape;
  const blocks = Math.ceil(length / block);
  const missing = blocks * block - length;
  const padded = missing > 0 ? tf.concat([rows, tf.fill([count, missing], 0)], 1) : rows;
  return tf.sum(tf.reshape(padded, [count, blocks, block]), 2);
}

function sumRows(rows: tf.Tensor): tf.Tensor {
  const isShort = rows.shape[1]! <= LONGEST_RUNNING_SUM;
  return isShort ? tf.sum(rows, 1) : sumRows(blockSums(rows, LONGEST_RUNNING_SUM / 2));
}

/** A value as a matrix with one row for each element of `kept`. */
function asRows(from: readonly Axis[], kept: readonly Axis[]): Kernel {
  const over = withoutAxes(from, kept);
  const [layOut, shape] = [layingOut(from, [...kept, ...over]), [sizeOf(kept), sizeOf(over)]];
  return (x) => tf.reshape(layOut(x), shape);
}

/** Reduces every axis that is not `kept`. */
export function reducing(fn: 'sum' | 'max', from: readonly Axis[], kept: readonly Axis[]): Kernel {
  if (sizeOf(from) === sizeOf(kept)) return layingOut(commonAxes(from, kept), kept);
  const rows = asRows(from, kept);
  return fn === 'sum' ? (x) => sumRows(rows(x)) : (x) => tf.max(rows(x), 1);
}

/** Sums every axis that is not `kept`, and takes the last step in float64. */
export function summingPrecisely(
  from: readonly Axis[],
  kept: readonly Axis[],
): (x: tf.Tensor) => Float64Array {
  const [rows, count] = [asRows(from, kept), sizeOf(kept)];
  const byBlocks = sizeOf(from) > MANY_TERMS && sizeOf(from) / count > LONGEST_RUNNING_SUM;
  return (x) => {
    const parts = (byBlocks ? blockSums(rows(x), PRECISE_BLOCK) : rows(x)).dataSync();
    const [sums, length] = [new Float64Array(count), parts.length / count];
    for (let row = 0; row < count; row++) {
      let sum = 0;
      for (let i = row * length; i < (row + 1) * length; i++) sum += parts[i];
      sums[row] = sum;
    }
    return sums;
  };
}

/** A matrix product of two factors, and the axes of its result. Those not in the sum's are still to be summed. */
export interface Contraction {
  readonly kernel: Kernel;
  readonly axes: readonly Axis[];
  /** Whether the product that is avoided is larger than either factor. */
  readonly isOuter: boolean;
}

/** How to take a sum of a product without forming the product, where that pays. */
export function contraction({ fn, over, inputs: [product] }: NodeOf<'reduce'>): Contraction | undefined {
  if (fn !== 'sum' || !isMap(product, 'mul') || sizeOf(product.axes) < LARGE_PRODUCT) return undefined;
  const [a, b] = product.inputs.map(({ axes }) => axes);
  const inner = commonAxes(commonAxes(a, b), over);
  const batch = withoutAxes(commonAxes(a, b), over);
  const [left, right] = [withoutAxes(a, b), withoutAxes(b, a)];
  const [count, rows, length, columns] = [batch, left, inner, right].map(sizeOf);
  if (length === 1 || rows * columns === 1) return undefined;
  const first = layingOut(a, [...batch, ...left, ...inner]);
  const second = layingOut(b, [...batch, ...inner, ...right]);
  return {
    kernel: (x, y) =>
      flat(
        tf.matMul(
          tf.reshape(first(x), [count, rows, length]),
          tf.reshape(second(y), [count, length, columns]),
        ),
      ),
    axes: [...batch, ...left, ...right],
    isOuter: rows > 1 && columns > 1,
  };
}
