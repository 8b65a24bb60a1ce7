// Lays matrices out for the triangular routines, and calls those for each element of a batch.
import { type Axis, withoutAxes } from '../../graph/axis.js';
import type { NodeOf } from '../../graph/node.js';
import { copy } from './copy.js';
import { BYTES, strideOf, type View } from './heap.js';
import { type Code, control, countUp, I32, int } from './instructions.js';
import { scanOffset, type Site } from './nest.js';
import type { Storage } from './storage.js';
import { backwardSolve, factorise, forwardSolve } from './triangular.js';

/** Runs `body` with the address of each view, for every element of the batch. */
function forEach(
  batch: readonly Axis[],
  views: readonly View[],
  site: Site,
  body: (...addresses: Code[]) => Code,
): Code {
  const counters = batch.map(() => site.routine.local(I32));
  const address = (view: View): Code =>
    batch.reduce(
      (sum, axis, i) => int.add(sum, int.mul(counters[i].get, int.of(strideOf(view, axis)))),
      int.add(int.of(view.address), scanOffset(view, site)),
    );
  return batch.reduceRight(
    (inside, { size }, i) => countUp(counters[i], int.of(0), int.of(size), int.of(1), inside),
    body(...views.map(address)),
  );
}

export function choleskyCode(node: NodeOf<'cholesky'>, storage: Storage, site: Site): Code {
  const batch = withoutAxes(node.axes, [node.row, node.column]);
  const layout = [...batch, node.row, node.column];
  const factor = storage.write(node, layout);
  const length = int.of(node.row.size * BYTES);
  return [
    copy(storage.read(node.inputs[0], layout), factor, layout, site),
    forEach(batch, [factor], site, (matrix) => control.call(factorise(site), matrix, length)),
  ];
}

export function solveCode(node: NodeOf<'solve'>, storage: Storage, site: Site): Code {
  const {
    row,
    column,
    inputs: [matrix, b],
  } = node;
  const batch = withoutAxes(node.axes, [row]);
  const matrixLayout = [...withoutAxes(matrix.axes, [row, column]), row, column];
  const given = storage.read(matrix, matrixLayout);
  const lower = strideOf(given, column) === BYTES ? given : site.heap.allocate(matrixLayout);
  const x = storage.write(node, [...batch, row]);
  const solve = (node.transpose ? backwardSolve : forwardSolve)(site);
  return [
    lower === given ? [] : copy(given, lower, matrixLayout, site),
    copy(storage.read(b, [...batch, row]), x, [...batch, row], site),
    forEach(batch, [lower, x], site, (...addresses) =>
      control.call(
        solve,
        addresses,
        int.of(strideOf(lower, row)),
        node.transpose ? [] : int.of(0),
        int.of(row.size * BYTES),
      ),
    ),
  ];
}
