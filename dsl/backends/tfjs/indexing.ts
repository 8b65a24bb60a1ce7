// Take and scatter. Both see the indexed value as a table: a row for each position of the axis and each element
// of the axes that it shares with the index, and a column for each element of its other axes.
import * as tf from '@tensorflow/tfjs-core';
import { type Axis, commonAxes, offsetsInto, sizeOf, withoutAxes } from '../../graph/axis.js';
import type { NodeOf } from '../../graph/node.js';
import { flat, type Kernel, layingOut } from './layout.js';
import { reducing } from './reduce.js';
import { choose } from './special.js';

interface Table {
  readonly layout: readonly Axis[];
  readonly shape: [number, number];
  readonly columns: readonly Axis[];
  /** The row that each element of the index means. */
  readonly rows: Kernel;
}

function tableOf(axes: readonly Axis[], axis: Axis, index: readonly Axis[]): Table {
  const rest = withoutAxes(axes, [axis]);
  const [shared, columns] = [commonAxes(rest, index), withoutAxes(rest, index)];
  const firstRows = offsetsInto(shared, index).map((offset) => offset * axis.size);
  return {
    layout: [...shared, axis, ...columns],
    shape: [sizeOf(shared) * axis.size, sizeOf(columns)],
    columns,
    rows(given) {
      const clamped = choose(tf.isNaN(given), 0, tf.clipByValue(given, 0, axis.size - 0.5));
      const positions = tf.cast(clamped, 'int32');
      const rows = shared.length > 0 ? tf.add(positions, tf.tensor1d(firstRows, 'int32')) : positions;
      return tf.reshape(rows, [given.size, 1]);
    },
  };
}

export function takeKernel({ axis, axes, inputs: [source, index] }: NodeOf<'take'>): Kernel {
  const { layout, shape, columns, rows } = tableOf(source.axes, axis, index.axes);
  const [before, after] = [layingOut(source.axes, layout), layingOut([...index.axes, ...columns], axes)];
  return (x, at) => after(flat(tf.gatherND(tf.reshape(before(x), shape), rows(at))));
}

export function scatterKernel({ axis, over, axes, inputs: [values, index] }: NodeOf<'scatter'>): Kernel {
  const { layout, shape, columns, rows } = tableOf(axes, axis, index.axes);
  // Along a summed axis that the index lacks, every element goes to the same place.
  const kept = withoutAxes(values.axes, withoutAxes(over, index.axes));
  const sum = reducing('sum', values.axes, kept);
  const [before, after] = [layingOut(kept, [...index.axes, ...columns]), layingOut(layout, axes)];
  return (x, at) =>
    after(flat(tf.scatterND(rows(at), tf.reshape(before(sum(x)), [at.size, shape[1]]), shape)));
}
