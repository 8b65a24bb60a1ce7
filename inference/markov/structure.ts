// Shows that a log density is that of Gaussian Markov chains in one variable, and reads off their potentials.
import { gradient } from '../../dsl/compile/gradient.js';
import { evaluate } from '../../dsl/compile/program.js';
import { constant, Expr, expr, input, positions, select } from '../../dsl/expression.js';
import { type Axis, freshAxis, withoutAxes } from '../../dsl/graph/axis.js';
import type { Node } from '../../dsl/graph/node.js';
import { topologicalOrder } from '../../dsl/graph/traverse.js';
import { independentAxes, sumOnto } from '../../dsl/model/dependence.js';
import { replaced } from '../../dsl/model/simulate.js';
import type { VariableOf } from '../../dsl/model/variable.js';
import { highestReached } from '../conditional/reach.js';
import { degreeOf } from '../kernels/gibbs/algebra/degree.js';
import type { Potentials } from './normal.js';

/** For each element of a term, the lowest and highest marks that it depends on; ∞ and −∞ if there are none. */
export interface Span {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

export function spansOf(terms: readonly Expr[], source: Expr, marks: Expr): Span[] {
  const all = marks.broadcast(source.axes);
  const reached = [...highestReached(terms, source, all.neg()), ...highestReached(terms, source, all)];
  const found = evaluate(Object.fromEntries(reached.entries()));
  return terms.map((_, t) => ({
    low: found[t].values.map((negated) => -negated),
    high: found[terms.length + t].values,
  }));
}

/** The nodes in which the variable meets itself, if the terms are quadratic in it. All that follows them is linear. */
function productsIn(terms: readonly Expr[], variable: Expr): Expr[] | undefined {
  const degrees = new Map<Node, number>();
  const products: Expr[] = [];
  for (const node of topologicalOrder(terms.map((term) => term.node))) {
    const operands = node.inputs.map((each) => degrees.get(each)!);
    const degree = node === variable.node ? 1 : degreeOf(node, operands);
    if (degree > 2) return undefined;
    degrees.set(node, degree);
    if (degree < 2) continue;
    // A scan could form products of any two of its steps.
    if (node.op === 'scan') return undefined;
    if (!operands.includes(2)) products.push(new Expr(node));
  }
  return products;
}

/** The axis along which the terms make the variable a Gaussian chain. Along its other axes it is independent. */
export function chainAxis(terms: readonly Expr[], variable: VariableOf<'sampled'>): Axis | undefined {
  const products = productsIn(terms, variable.value);
  if (!products?.length) return undefined;
  const linked = withoutAxes(variable.axes, independentAxes(products, [variable]));
  if (linked.length !== 1) return undefined;
  const spans = spansOf(products, variable.value, positions(linked[0]));
  return spans.every(({ low, high }) => low.every((from, i) => high[i] - from <= 1)) ? linked[0] : undefined;
}

export const atOrigin = (value: Expr, variable: Expr): Expr =>
  replaced(value, new Map([[variable.node, expr(0).broadcast(variable.axes).node]]));

/** The potentials, on the variable's axes, of terms that make it a chain along `over`. */
export function potentialsOf(terms: readonly Expr[], variable: Expr, over: Axis): Potentials {
  const { axes } = variable;
  const direction = input('#direction', axes);
  const [slope] = gradient(sumOnto(terms, []), [variable]);
  const [curvature] = gradient(slope.mul(direction).sum(), [variable]);
  const along = (vector: Expr): Expr =>
    atOrigin(replaced(curvature, new Map([[direction.node, vector.node]])), variable);

  // A vector that is 1 at every third element meets each row of a tridiagonal matrix once.
  const comb = freshAxis('comb', 3);
  const phase = (by: number): Expr =>
    constant(
      [over],
      Array.from({ length: over.size }, (_, t) => (t + by) % 3),
    );
  const teeth = phase(0).eq(positions(comb));
  const before = along(teeth.broadcast([...axes, comb]))
    .broadcast([...axes, comb])
    .at(comb, phase(2));
  return {
    linear: atOrigin(slope, variable).broadcast(axes),
    own: along(expr(1).broadcast(axes)).neg().broadcast(axes),
    link: select(positions(over).gt(0), before, 0).broadcast(axes),
  };
}
