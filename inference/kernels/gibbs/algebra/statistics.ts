// Shows that a log density is linear in statistics of a variable's elements, and reads off the coefficients.
// Each node is a series for as long as it can be. From there on, only linear operations may follow.
import { gradient } from '../../../../dsl/compile/gradient.js';
import { sharing } from '../../../../dsl/compile/share.js';
import { Expr, expr, input, select } from '../../../../dsl/expression.js';
import { type Node, scalarValue } from '../../../../dsl/graph/node.js';
import { withInputs } from '../../../../dsl/graph/rewrite.js';
import { dependants, topologicalOrder } from '../../../../dsl/graph/traverse.js';
import { sumOnto } from '../../../../dsl/model/dependence.js';
import { replaced } from '../../../../dsl/model/simulate.js';
import { sumOf } from '../../../../dsl/model/terms.js';
import type { VariableOf } from '../../../../dsl/model/variable.js';
import type { Cases } from './cases.js';
import { degreeOf } from './degree.js';
import { expand } from './expand.js';
import { fixed, type Statistic } from './series.js';

/** The log density is Σ coefficient(s) × s(x) over these statistics and all elements, plus a constant. */
export interface Expansion {
  readonly statistics: readonly Statistic[];
  /** On the variable's axes; 0 for a statistic that does not occur. */
  coefficient(statistic: Statistic): Expr;
}

export function expansionOf(
  terms: readonly Expr[],
  { value, axes, distribution: { support } }: VariableOf<'sampled'>,
  positive: boolean,
): Expansion | undefined {
  const roots = terms.map(({ node }) => node);
  const setting = { positive, share: sharing() };
  for (const node of topologicalOrder(roots)) if (node.op !== 'constant') setting.share(node);
  const moving = dependants(roots, (node) => node === value.node);
  const view = { node: value.node, whole: support.kind === 'simplex' ? support.over : undefined };
  const expanded = new Map<Node, Cases>([[value.node, { series: [{ coefficient: 1, statistic: 1, view }] }]]);
  const linear = new Map<Node, Node>();
  const standIns = new Map<Statistic, Expr>();

  function standIn(statistic: Statistic): Expr {
    if (!standIns.has(statistic)) standIns.set(statistic, input(`#statistic ${statistic}`, axes));
    return standIns.get(statistic)!;
  }
  /** With an input in the place of each statistic, and without the constant. */
  function writtenOut(cases: Cases): Expr {
    if ('condition' in cases)
      return select(new Expr(cases.condition), writtenOut(cases.yes), writtenOut(cases.no));
    return sumOf(
      cases.series.flatMap(({ coefficient, statistic, view: picked }) =>
        picked
          ? replaced(new Expr(picked.node), new Map([[value.node, standIn(statistic).node]])).mul(coefficient)
          : [],
      ),
    );
  }
  const linearOf = (node: Node): Node =>
    moving.has(node) ? (linear.get(node) ?? writtenOut(expanded.get(node)!).broadcast(node.axes).node) : node;
  const casesOf = (node: Node): Cases | undefined =>
    moving.has(node) ? expanded.get(node) : { series: fixed(scalarValue(node) ?? new Expr(node)) };

  for (const node of moving) {
    if (node === value.node) continue;
    const [operands, moves] = [node.inputs.map(casesOf), node.inputs.map((each) => moving.has(each))];
    const cases = operands.every((each) => each !== undefined) && expand(node, operands, moves, setting);
    if (cases) expanded.set(node, cases);
    else if (degreeOf(node, moves.map(Number)) > 1) return undefined;
    else linear.set(node, withInputs(node, node.inputs.map(linearOf)));
  }
  const total = sumOnto(
    roots.map((root) => new Expr(linearOf(root))),
    [],
  );
  return {
    statistics: [...standIns.keys()],
    coefficient: (statistic) =>
      standIns.has(statistic) ? gradient(total, [standIn(statistic)])[0] : expr(0).broadcast(axes),
  };
}
