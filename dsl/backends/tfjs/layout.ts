// Every value is a flat tensor, row-major on its node's axes. Kernels see it with neighbouring axes merged,
// which keeps ranks within their limits however many axes there are.
import * as tf from '@tensorflow/tfjs-core';
import {
  type Axis,
  commonAxes,
  hasAxis,
  indexOfAxis,
  offsetsInto,
  sameOrder,
  sizeOf,
} from '../../graph/axis.js';

/** A planned operation on flat tensors. Its caller disposes of the temporaries. */
export type Kernel = (...operands: tf.Tensor[]) => tf.Tensor;

const HIGHEST_RANK = 5;

export const flat = (x: tf.Tensor): tf.Tensor => (x.rank === 1 ? x : tf.reshape(x, [x.size]));

const longAxes = (axes: readonly Axis[]): Axis[] => axes.filter(({ size }) => size > 1);

/** The axes longer than 1, cut into runs wherever two neighbours are not `together`. */
function runsOf(axes: readonly Axis[], together: (a: Axis, b: Axis) => boolean): Axis[][] {
  const runs: Axis[][] = [];
  longAxes(axes).forEach((each, i, all) => {
    if (i > 0 && together(all[i - 1], each)) runs[runs.length - 1].push(each);
    else runs.push([each]);
  });
  return runs;
}

/** Shapes under which operands, each already in the order of `space`, broadcast to it. */
function broadcastShapes(operands: (readonly Axis[])[], space: readonly Axis[]): number[][] | undefined {
  const runs = runsOf(space, (a, b) => operands.every((own) => hasAxis(own, a) === hasAxis(own, b)));
  if (runs.length > HIGHEST_RANK) return undefined;
  return operands.map((own) => runs.map((run) => (hasAxis(own, run[0]) ? sizeOf(run) : 1)));
}

function gathering(from: readonly Axis[], to: readonly Axis[]): Kernel {
  const offsets = offsetsInto(from, to);
  return (x) => tf.gatherND(x, tf.tensor2d(offsets, [offsets.length, 1], 'int32'));
}

function transposing(from: readonly Axis[], to: readonly Axis[]): Kernel {
  const own = longAxes(from);
  if (sameOrder(own, longAxes(to))) return (x) => x;
  const wanted = runsOf(to, (a, b) => indexOfAxis(own, b) === indexOfAxis(own, a) + 1);
  if (wanted.length > HIGHEST_RANK) return gathering(from, to);
  const held = wanted.toSorted((a, b) => indexOfAxis(own, a[0]) - indexOfAxis(own, b[0]));
  const [shape, permutation] = [held.map(sizeOf), wanted.map((run) => held.indexOf(run))];
  return (x) => flat(tf.transpose(tf.reshape(x, shape), permutation));
}

/** Lays a value out on `to`, which includes its own axes. */
export function layingOut(from: readonly Axis[], to: readonly Axis[]): Kernel {
  if (sizeOf(from) === sizeOf(to)) return transposing(from, to);
  const added = to.filter((each) => !hasAxis(from, each));
  const shapes = broadcastShapes([from, added], to);
  if (!shapes) return gathering(from, to);
  const transpose = transposing(from, commonAxes(to, from));
  // Multiplying by ones is exact, and on the WebAssembly kernels about a hundred times faster than tf.tile.
  return (x) => flat(tf.mul(tf.reshape(transpose(x), shapes[0]), tf.fill(shapes[1], 1)));
}

/** A function of operands that are each laid out in full on `space`. */
export function onFullOperands(fn: Kernel, operands: (readonly Axis[])[], space: readonly Axis[]): Kernel {
  const layOut = operands.map((own) => layingOut(own, space));
  return (...tensors) => fn(...tensors.map((x, i) => layOut[i](x)));
}

/** A function that does its own broadcasting, of operands whose axes together make `space`. */
export function onBroadcastOperands(
  fn: Kernel,
  operands: (readonly Axis[])[],
  space: readonly Axis[],
): Kernel {
  const shapes = broadcastShapes(operands, space);
  if (!shapes) return onFullOperands(fn, operands, space);
  const transpose = operands.map((own) => transposing(own, commonAxes(space, own)));
  if (shapes[0].length <= 1) return (...tensors) => fn(...tensors.map((x, i) => transpose[i](x)));
  return (...tensors) => flat(fn(...tensors.map((x, i) => tf.reshape(transpose[i](x), shapes[i]))));
}
