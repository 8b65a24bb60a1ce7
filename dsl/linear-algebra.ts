// A matrix is a value on two axes, named as its row and column. Any other axes make a batch of matrices.
import { Expr, positions, scan } from './expression.js';
import type { Axis } from './graph/axis.js';
import { apply } from './graph/node.js';

export interface MatrixAxes {
  row: Axis;
  column: Axis;
}

/** The lower Cholesky factor. Only the lower triangle is read; NaN unless the matrix is positive definite. */
export const cholesky = (matrix: Expr, { row, column }: MatrixAxes): Expr =>
  new Expr(apply({ op: 'cholesky', row, column }, matrix.node));

/** The x of L x = b, or of Lᵀ x = b, for a lower triangular L. Both b and x lie along `row`. */
export const solveTriangular = (
  lower: Expr,
  b: Expr,
  { row, column, transpose = false }: MatrixAxes & { transpose?: boolean },
): Expr => new Expr(apply({ op: 'solve', row, column, transpose }, lower.node, b.node));

/** A matrix's diagonal, along `row`. */
export const diagonal = (matrix: Expr, { row, column }: MatrixAxes): Expr =>
  matrix.at(column, positions(row));

/** A symmetric tridiagonal matrix. `below[i]` links elements i and i − 1; `below[0]` is not read. */
export interface Tridiagonal {
  over: Axis;
  diagonal: Expr;
  below: Expr;
}

/** The x of A x = b for a positive definite tridiagonal A, in time linear in its size. */
export function solveTridiagonal({ over, diagonal: main, below }: Tridiagonal, b: Expr): Expr {
  const above = below.broadcast(withAxis(below, over)).shift(over, -1, 0);
  const link = above.shift(over, 1, 0);
  const pivot = scan(over, 1, (previous) => main.sub(link.square().div(previous)));
  const ratio = above.div(pivot);
  const carried = ratio.shift(over, 1, 0);
  const scaled = scan(over, 0, (previous) => b.sub(carried.mul(previous))).div(pivot);
  return scan(over, 0, (next) => scaled.sub(ratio.mul(next)), { reverse: true });
}

const withAxis = (x: Expr, axis: Axis): Axis[] => [...x.axes.filter(({ name }) => name !== axis.name), axis];
