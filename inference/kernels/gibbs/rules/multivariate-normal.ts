// Real variables whose log density is a quadratic in all their elements: hᵀx − xᵀPx / 2.
import { gradient } from '../../../../dsl/compile/gradient.js';
import { MultivariateNormal } from '../../../../dsl/distributions/families/index.js';
import { constant, type Expr, expr, input, positions } from '../../../../dsl/expression.js';
import { type Axis, freshAxis, offsetsInto, sizeOf, withoutAxes } from '../../../../dsl/graph/axis.js';
import type { Node } from '../../../../dsl/graph/node.js';
import { dependants } from '../../../../dsl/graph/traverse.js';
import { cholesky, solveTriangular } from '../../../../dsl/linear-algebra.js';
import { independentAxes, sumOnto } from '../../../../dsl/model/dependence.js';
import { replaced } from '../../../../dsl/model/simulate.js';
import { degrees } from '../algebra/degree.js';
import type { FullConditional } from '../conditional.js';
import type { Rule, Subject } from './rule.js';

/** P is dense, and finding it repeats each operation once per row. Beyond these sizes another kernel is quicker. */
const MOST_ROWS = 500;
const MOST_WORK = 1e8;

/** One vector of all the variables' elements for each element of the axes `apart`. */
function build({ variables, terms }: Subject, apart: readonly Axis[], rows: number): FullConditional {
  const matrix = { row: freshAxis('row', rows), column: freshAxis('column', rows) };
  const axes = [...apart, matrix.row];
  const [vector, direction] = [input('#vector', axes), input('#direction', axes)];
  const slices = new Map<Node, Node>();
  let filled = 0;
  const targets = variables.map(({ name, value, axes: own }) => {
    const inner = withoutAxes(own, apart);
    const index = offsetsInto(inner, inner).map((i) => i + filled);
    slices.set(value.node, vector.at(matrix.row, constant(inner, index)).broadcast(own).node);
    filled += index.length;
    const within = offsetsInto(inner, own);
    return { name, places: offsetsInto(apart, own).map((group, i) => group * rows + index[within[i]]) };
  });

  // The gradient is h − Px. Differentiating it again finds P without a subtraction that could cancel.
  const [slope] = gradient(replaced(sumOnto(terms, []), slices), [vector]);
  const [curvature] = gradient(slope.mul(direction).sum(), [vector]);
  const units = positions(matrix.row).eq(positions(matrix.column));
  const atOrigin = (value: Expr): Expr =>
    replaced(
      value,
      new Map([
        [vector.node, expr(0).broadcast(axes).node],
        [direction.node, units.broadcast([...axes, matrix.column]).node],
      ]),
    );
  const precision = atOrigin(curvature)
    .neg()
    .broadcast([...axes, matrix.column]);
  const lower = cholesky(precision, matrix);
  const halfway = solveTriangular(lower, atOrigin(slope), matrix);
  const mean = solveTriangular(lower, halfway, { ...matrix, transpose: true });
  return { distribution: MultivariateNormal({ mean, precision }, matrix), axes, targets };
}

export const multivariateNormal: Rule = (subject) => {
  const { variables, range, terms } = subject;
  const roots = terms.map(({ node }) => node);
  const isOwn = (node: Node): boolean => variables.some(({ value }) => value.node === node);
  if (range !== 'real' || Math.max(...degrees(roots, (node) => Number(isOwn(node)))) !== 2) return undefined;
  const apart = independentAxes(terms, variables);
  const rows = variables.reduce((count, { axes }) => count + sizeOf(withoutAxes(axes, apart)), 0);
  const tooLarge = [...dependants(roots, isOwn)].some(({ axes }) => sizeOf(axes) * rows > MOST_WORK);
  return rows > MOST_ROWS || tooLarge ? undefined : () => build(subject, apart, rows);
};
