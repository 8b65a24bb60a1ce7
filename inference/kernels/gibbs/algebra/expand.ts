// What each operation of the graph does to series. Whatever is not listed here has no series.
import { Expr, expr, type Operand } from '../../../../dsl/expression.js';
import { type Axis, commonAxes, hasAxis, indexOfAxis, unionAxes } from '../../../../dsl/graph/axis.js';
import { apply, axesActedOn, type Node, type NodeOf, scalarValue } from '../../../../dsl/graph/node.js';
import { type Cases, conditionsOf, inEachCase, withConditions } from './cases.js';
import { add, fixed, log, monomial, multiply, negate, power, product } from './series.js';
import type { Series, Summand, View } from './series.js';

export interface Setting {
  /** Whether the variable is above 0. */
  readonly positive: boolean;
  /** Gives one node for equal nodes. */
  share(node: Node): Node;
}

function throughMap(node: NodeOf<'map'>, [a, b]: Series[], { positive }: Setting): Series | undefined {
  switch (node.fn) {
    case 'neg':
      return negate(a);
    case 'add':
      return add(a, b);
    case 'sub':
      return add(a, negate(b));
    case 'mul':
      return multiply(a, b);
    case 'div': {
      const inverse = power(b, -1, positive);
      return inverse && multiply(a, inverse);
    }
    case 'sqrt':
      return power(a, 0.5, positive);
    case 'pow': {
      const exponent = scalarValue(node.inputs[1]);
      return exponent === undefined ? undefined : power(a, exponent, positive);
    }
    case 'log':
    case 'log1p': {
      const argument = node.fn === 'log' ? a : add(a, fixed(1));
      return argument && log(argument, positive);
    }
    default:
      return undefined;
  }
}

/** Picking or renaming elements passes to conditions, coefficients and views alike. */
function rearranged(node: NodeOf<'take' | 'rename'>, cases: Cases, { share }: Setting): Cases | undefined {
  function move(part: Node): Node {
    if (node.op === 'take')
      return hasAxis(part.axes, node.axis) ? share(apply(node, part, node.inputs[1])) : part;
    const from = commonAxes(node.from, part.axes);
    const to = from.map((each) => node.to[indexOfAxis(node.from, each)]);
    return from.length > 0 ? share(apply({ op: 'rename', from, to }, part)) : part;
  }
  function moveView({ node: picked, whole }: View): View {
    const moved = move(picked);
    if (!whole || moved === picked) return { node: moved, whole };
    if (node.op === 'rename') return { node: moved, whole: node.to[indexOfAxis(node.from, whole)] ?? whole };
    return { node: moved, whole: hasAxis([node.axis, ...node.inputs[1].axes], whole) ? undefined : whole };
  }
  return inEachCase([withConditions(cases, move)], (series) =>
    series.map(({ coefficient, statistic, view }) => ({
      coefficient: typeof coefficient === 'number' ? coefficient : new Expr(move(coefficient.node)),
      statistic,
      view: view && moveView(view),
    })),
  );
}

const touches = (node: Node | undefined, axes: readonly Axis[]): boolean =>
  node !== undefined && commonAxes(node.axes, axes).length > 0;

const widened = (value: Operand, axes: readonly Axis[]): Expr =>
  expr(value).broadcast(unionAxes(expr(value).axes, axes));

/** A sum stays a series if it is of coefficients only, or of a whole simplex. */
function summed({ coefficient, statistic, view }: Summand, over: readonly Axis[]): Summand | undefined {
  if (!touches(view?.node, over))
    return { coefficient: widened(coefficient, over).sum(...over), statistic, view };
  const isTotal = statistic === 1 && over.length === 1 && view?.whole?.name === over[0].name;
  return isTotal && !touches(expr(coefficient).node, over) ? { coefficient, statistic: 0 } : undefined;
}

const collected = (summands: readonly (Summand | undefined)[]): Series | undefined =>
  summands.every((each) => each !== undefined) ? add(summands, []) : undefined;

/** Operations that mix elements along some axes, on which no condition lies. A matrix may be scaled as a whole. */
function mixed(node: Node, [a, b]: Series[], { positive }: Setting): Series | undefined {
  const along = axesActedOn(node);
  if (node.op === 'reduce')
    return node.fn === 'sum' ? collected(a.map((each) => summed(each, along))) : undefined;
  const matrix = monomial(a);
  if (!matrix || [matrix, ...(b ?? [])].some(({ view }) => touches(view?.node, along))) return undefined;
  const known = widened(matrix.coefficient, along).node;
  const scale = power([{ ...matrix, coefficient: 1 }], node.op === 'solve' ? -1 : 0.5, positive);
  if (!scale) return undefined;
  if (node.op !== 'solve') return [{ ...scale[0], coefficient: new Expr(apply(node, known)) }];
  const solved = (side: Operand): Expr => new Expr(apply(node, known, widened(side, [node.row]).node));
  return collected(b.map((each) => product(each, scale[0], solved)));
}

/** A node's cases from those of its operands. `moves` says which operands depend on the variable. */
export function expand(
  node: Node,
  operands: readonly Cases[],
  moves: readonly boolean[],
  setting: Setting,
): Cases | undefined {
  switch (node.op) {
    case 'label':
    case 'broadcast':
      return operands[0];
    case 'map':
      if (node.fn !== 'select') return inEachCase(operands, (...series) => throughMap(node, series, setting));
      return moves[0] ? undefined : { condition: node.inputs[0], yes: operands[1], no: operands[2] };
    case 'take':
    case 'rename':
      return moves[1] ? undefined : rearranged(node, operands[0], setting);
    case 'reduce':
    case 'cholesky':
    case 'solve':
      if (operands.flatMap(conditionsOf).some((each) => touches(each, axesActedOn(node)))) return undefined;
      return inEachCase(operands, (...series) => mixed(node, series, setting));
    default:
      return undefined;
  }
}
