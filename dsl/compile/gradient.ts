// Reverse-mode differentiation, from graph to graph.
import { ModelError } from '../errors.js';
import { Expr, expr, positions, select } from '../expression.js';
import {
  type Axis,
  commonAxes,
  describeAxes,
  freshAxis,
  hasAxis,
  unionAxes,
  withoutAxes,
} from '../graph/axis.js';
import { apply, freshInput, type Node, type NodeOf, type Operation } from '../graph/node.js';
import { scanNode, scanResults, substitute } from '../graph/rewrite.js';
import { dependants, inputsOf } from '../graph/traverse.js';
import { solveTriangular } from '../linear-algebra.js';
import { CHOICES, PULLBACKS } from './derivatives.js';
import { simplify } from './simplify.js';

/**
 * `value` where `guard` holds, and exactly 0 elsewhere. The guard is applied last, so that a NaN in a branch
 * that was not taken never meets a factor of 0.
 */
interface Adjoint {
  value: Expr;
  guard?: Expr;
}

const wrap = (node: Node): Expr => new Expr(node);
const run = (operation: Operation, ...operands: Expr[]): Expr =>
  wrap(apply(operation, ...operands.map(({ node }) => node)));
const widen = (x: Expr, axes: readonly Axis[]): Expr => x.broadcast(unionAxes(x.axes, axes));
const guarded = ({ value, guard }: Adjoint): Expr => (guard ? select(guard, value, 0) : value);
const both = (guard: Expr | undefined, condition: Expr): Expr => guard?.and(condition) ?? condition;

/** An adjoint on `space`, added up along the axes that the operand lacks. */
function gather(adjoint: Adjoint, space: readonly Axis[], operand: Node): Adjoint {
  const extra = withoutAxes(space, operand.axes);
  if (extra.length === 0) return adjoint;
  const { guard } = adjoint;
  const varying = commonAxes(extra, guard?.axes ?? []);
  return varying.length === 0
    ? { value: widen(adjoint.value, extra).sum(...extra), guard }
    : { value: widen(guarded(adjoint), extra).sum(...extra), guard: guard!.max(...varying) };
}

function combine(a: Adjoint, b: Adjoint): Adjoint {
  if (a.guard === b.guard) return { value: a.value.add(b.value), guard: a.guard };
  return { value: guarded(a).add(guarded(b)), guard: a.guard && b.guard && a.guard.or(b.guard) };
}

/** Each operand's adjoint, made only when it is asked for. */
type Pullbacks = ((() => Adjoint) | undefined)[];

function throughMap(node: NodeOf<'map'>, { value, guard }: Adjoint): Pullbacks {
  const operands = node.inputs.map(wrap);
  const choices = CHOICES[node.fn]?.(...operands);
  return node.inputs.map((operand, i) => {
    const [chosen, pullback] = [choices?.[i], PULLBACKS[node.fn]?.[i]];
    if (chosen) return () => gather({ value, guard: both(guard, chosen) }, node.axes, operand);
    return (
      pullback &&
      (() => gather({ value: pullback(value, wrap(node), ...operands), guard }, node.axes, operand))
    );
  });
}

function throughTake(node: NodeOf<'take'>, adjoint: Adjoint): Adjoint {
  const [source, index] = node.inputs.map(wrap);
  const over = withoutAxes(node.axes, withoutAxes(source.axes, [node.axis]));
  const back = (x: Expr): Expr => run({ op: 'scatter', axis: node.axis, over }, widen(x, over), index);
  return { value: back(guarded(adjoint)), guard: back(adjoint.guard ?? expr(1)).gt(0) };
}

function throughScatter(node: NodeOf<'scatter'>, { value, guard }: Adjoint): Adjoint {
  const [values, index] = node.inputs;
  const back = (x: Expr): Expr => run({ op: 'take', axis: node.axis }, widen(x, [node.axis]), wrap(index));
  return gather(
    { value: back(value), guard: guard && back(guard) },
    unionAxes(values.axes, index.axes),
    values,
  );
}

/** With Φ the lower triangle and half the diagonal, S = L⁻ᵀ Φ(Lᵀ L̄) L⁻¹ and Ā = Φ(S + Sᵀ) (Murray 2016). */
function throughCholesky(node: NodeOf<'cholesky'>, adjoint: Expr): Expr {
  const { row, column } = node;
  const [lower, third] = [wrap(node), freshAxis('third', row.size)];
  const [i, j] = [positions(row), positions(column)];
  const phi = (x: Expr): Expr => select(j.lt(i), x, select(j.eq(i), x.mul(0.5), 0));
  const transposed = (x: Expr): Expr => run({ op: 'rename', from: [row, column], to: [column, row] }, x);
  const solved = (x: Expr): Expr =>
    solveTriangular(lower, x.rename(column, third), { row, column, transpose: true }).rename(third, column);
  const product = lower
    .rename(column, third)
    .mul(select(j.le(i), adjoint, 0))
    .sum(row)
    .rename(third, row);
  const s = solved(transposed(solved(phi(product))));
  return phi(s.add(transposed(s)));
}

function throughSolve(node: NodeOf<'solve'>, adjoint: Expr): Pullbacks {
  const { row, column, transpose } = node;
  const [lower, b] = node.inputs;
  const back = solveTriangular(wrap(lower), widen(adjoint, node.axes), {
    row,
    column,
    transpose: !transpose,
  });
  const [left, right] = transpose ? [wrap(node), back] : [back, wrap(node)];
  const value = left.mul(right.rename(row, column)).neg();
  return [
    () => gather({ value, guard: positions(column).le(positions(row)) }, value.axes, lower),
    () => gather({ value: back }, node.axes, b),
  ];
}

function through(node: Node, adjoint: Adjoint): Pullbacks {
  const { value, guard } = adjoint;
  const [first] = node.inputs;
  switch (node.op) {
    case 'map':
      return throughMap(node, adjoint);
    case 'label':
    case 'broadcast':
      return [() => gather(adjoint, node.axes, first)];
    case 'rename': {
      const back = (x: Expr): Expr => run({ op: 'rename', from: node.to, to: node.from }, widen(x, node.to));
      return [() => ({ value: back(value), guard: guard && back(guard) })];
    }
    case 'reduce': {
      if (node.fn === 'sum') return [() => adjoint];
      const highest = wrap(first).eq(wrap(node));
      return [() => ({ value: value.div(highest.sum(...node.over)), guard: both(guard, highest) })];
    }
    case 'take':
      return [() => throughTake(node, adjoint)];
    case 'scatter':
      return [() => throughScatter(node, adjoint)];
    case 'cholesky':
      return [
        () => ({
          value: throughCholesky(node, guarded(adjoint)),
          guard: positions(node.column).le(positions(node.row)),
        }),
      ];
    case 'solve':
      return throughSolve(node, guarded(adjoint));
    default:
      return [];
  }
}

/** A scan the other way carries the adjoints of the carries; the rest is then computed for all steps at once. */
function throughScan(node: NodeOf<'scan'>, ofResults: readonly Expr[], wanted: ReadonlySet<Node>): Pullbacks {
  const { axis, reverse, step } = node;
  const [carries, forward] = [step.results.length, reverse ? -1 : 1];
  const seeds = step.results.map(({ axes }) => freshInput('seed', axes));
  const slots = step.slots.filter((_, i) => i < carries || wanted.has(node.inputs[i]));
  const ofSlots = pullBack(step.results, seeds, slots);
  const operands = node.inputs.map((operand, i) =>
    i < carries
      ? wrap(apply({ op: 'result', index: i }, node)).shift(axis, forward, wrap(operand)).node
      : operand,
  );
  const given = (later: readonly Expr[], roots: readonly Node[]): Node[] =>
    substitute(
      roots,
      new Map<Node, Node>([
        ...step.slots.map((slot, i) => [slot, operands[i]] as const),
        ...seeds.map((seed, i) => [seed, later[i].add(ofResults[i]).node] as const),
      ]),
    );
  const zeros = seeds.map(({ axes }) => expr(0).broadcast(axes).node);
  const backward = scanNode(axis, !reverse, zeros, (later) =>
    given(later.map(wrap), ofSlots.slice(0, carries)),
  );
  const carried = scanResults(backward).map(wrap);
  const later = carried.map((each) => each.shift(axis, -forward, 0));
  return node.inputs.map((operand, i) => () => {
    if (i < carries) return { value: carried[i].at(axis, reverse ? axis.size - 1 : 0) };
    const value = wrap(given(later, [ofSlots[slots.indexOf(step.slots[i])]])[0]);
    return { value: hasAxis(operand.axes, axis) ? value : widen(value, [axis]).sum(axis) };
  });
}

/** The adjoints of the leaves `sources`, given those of the roots. */
function pullBack(roots: readonly Node[], seeds: readonly Node[], sources: readonly Node[]): Node[] {
  const moving = dependants(roots, (node) => sources.includes(node));
  const adjoints = new Map<Node, Adjoint>();
  const ofResults = new Map<Node, Expr[]>();
  const send = (node: Node, adjoint: Adjoint): void => {
    const earlier = adjoints.get(node);
    adjoints.set(node, earlier ? combine(earlier, adjoint) : adjoint);
  };
  roots.forEach((root, i) => send(root, { value: wrap(seeds[i]) }));
  for (const node of [...moving].reverse()) {
    const adjoint = adjoints.get(node);
    let pullbacks: Pullbacks = [];
    if (node.op === 'scan') {
      if (ofResults.has(node)) pullbacks = throughScan(node, ofResults.get(node)!, moving);
    } else if (adjoint && node.op === 'result') {
      const scan = node.inputs[0] as NodeOf<'scan'>;
      const sums = ofResults.get(scan) ?? scan.step.results.map(() => expr(0));
      ofResults.set(scan, sums.with(node.index, sums[node.index].add(guarded(adjoint))));
    } else if (adjoint) pullbacks = through(node, adjoint);
    pullbacks.forEach((pullback, i) => {
      if (pullback && moving.has(node.inputs[i])) send(node.inputs[i], pullback());
    });
  }
  return sources.map(
    (source) => guarded(adjoints.get(source) ?? { value: expr(0) }).broadcast(source.axes).node,
  );
}

/** The derivatives of an expression without axes with respect to others, each on the axes of its own. */
export function gradient(scalar: Expr, withRespectTo: readonly Expr[]): Expr[] {
  if (scalar.axes.length > 0) {
    throw new ModelError(
      `A gradient needs one number, but the value is on ${describeAxes(scalar.axes)}. Sum it first.`,
    );
  }
  const inputs = inputsOf([scalar.node]);
  const leaves = new Map<Node, Node>();
  for (const { node } of withRespectTo) {
    if (leaves.has(node)) continue;
    const leaf = freshInput('variable', node.axes);
    leaves.set(node, leaf);
    for (const input of inputs) if (node.op === 'input' && input.name === node.name) leaves.set(input, leaf);
  }
  const sources = withRespectTo.map(({ node }) => leaves.get(node)!);
  const adjoints = pullBack(simplify(substitute([scalar.node], leaves)), [expr(1).node], sources);
  return substitute(adjoints, new Map(sources.map((leaf, i) => [leaf, withRespectTo[i].node]))).map(wrap);
}
