// The ways in which a random graph grows. A recipe returns nothing when the operands it drew do not suit it.
import { map } from '../../../dsl/expression.js';
import { hasAxis, unionAxes, withoutAxes } from '../../../dsl/graph/axis.js';
import {
  type Axis,
  cholesky,
  type Expr,
  expr,
  logistic,
  logMultiset,
  logSumExp,
  positions,
  scan,
  select,
  softmax,
  softplus,
  solveTriangular,
} from '../../../dsl/index.js';
import { range } from './harness.js';

export interface Tools {
  axes: Axis[];
  differentiable: boolean;
  below(count: number): number;
  pick<T>(options: readonly T[]): T;
  shuffled<T>(items: readonly T[]): T[];
  someAxes(): Axis[];
  /** An expression already in the graph, most often a recent one. */
  any(): Expr;
  /** A constant, random unless a value is given for each position. */
  data(on: Axis[], value?: (position: number) => number): Expr;
  /** Whether every element passes a test, in every run. */
  holds(x: Expr, test: (value: number) => boolean): boolean;
}

const MARGIN = 3e-4;
const clearOfZero = (t: Tools, x: Expr) => t.holds(x, (value) => Math.abs(value) > MARGIN);
const clearOfWholes = (t: Tools, x: Expr) => t.holds(x, (v) => Math.abs(v - Math.round(v)) > MARGIN);
const squash = (x: Expr) => x.div(x.square().add(1));
const wholes = (t: Tools, on: Axis[], count: number) => t.data(on, () => t.below(count));
const axisOf = (t: Tools, x: Expr) => t.pick(x.axes);
const axesOf = (t: Tools, x: Expr) => t.shuffled(x.axes).slice(0, 1 + t.below(x.axes.length));
const twinOf = (t: Tools, of: Axis, taken: readonly Axis[]) =>
  t.pick(withoutAxes(t.axes, taken).filter(({ size }) => size === of.size));

function operand(t: Tools): Expr {
  const kind = t.below(12);
  if (kind < 2) return expr(t.pick([0, 1, 1, -1, 2, 0.5, -1.75]));
  if (kind === 2) return t.data(t.someAxes());
  return kind === 3 ? wholes(t, t.someAxes(), t.pick([1, 2, 2, 3])) : t.any();
}

function positive(t: Tools): Expr {
  const x = t.any();
  if (t.holds(x, (value) => value > 0.01)) return x;
  return t.pick([() => x.exp(), () => x.square().add(0.25), () => x.abs().add(0.5), () => softplus(x)])();
}

function condition(t: Tools): Expr {
  const kind = t.below(8);
  if (kind === 0) return condition(t)[t.pick(['and', 'or'])](condition(t));
  if (kind === 1) return condition(t).not();
  if (kind === 2)
    return map(t.pick(['eq', 'lt', 'le']), positions(t.pick(t.axes)), positions(t.pick(t.axes)));
  const [a, b] = t.shuffled([t.any(), operand(t)]);
  if (kind > 3 && clearOfZero(t, a.sub(b))) return map(t.pick(['lt', 'lt', 'le', 'le', 'eq']), a, b);
  return wholes(t, t.someAxes(), t.pick([2, 2, 3]));
}

function index(t: Tools, into: Axis, on: Axis[]): Expr {
  const computed = t.any().mul(into.size / 3);
  const kind = t.below(4);
  if (kind === 0 && clearOfWholes(t, computed)) return t.below(2) ? computed : computed.floor();
  if (kind === 1 && on.length > 0) return positions(on[0]).add(t.below(5) - 2);
  return wholes(t, on, into.size);
}

/** A product of factors of the kinds that the optimiser moves in and out of sums. */
function product(t: Tools): Expr {
  const factors = [
    () => t.any(),
    () => operand(t),
    () => t.any().neg(),
    () => condition(t),
    () => positive(t).reciprocal(),
    () => t.any().sub(operand(t)),
    () => select(condition(t), t.any(), 0),
  ];
  return range(2 + t.below(2), () => t.pick(factors)()).reduce((a, b) => (t.below(2) ? a.mul(b) : b.mul(a)));
}

function summand(t: Tools): Expr {
  return t.pick([
    () => t.any(),
    () => product(t),
    () => product(t),
    () => product(t).div(positive(t)),
    () => product(t)[t.pick(['add', 'sub'])](operand(t)),
    () => select(condition(t), product(t), t.below(2) ? 0 : operand(t)),
    () => select(condition(t), operand(t), product(t)),
    () => positive(t).mul(positive(t)).log(),
    () => t.any().add(operand(t)).exp(),
    () => t.any().sub(operand(t)).square(),
  ])();
}

function step(t: Tools, carries: Expr[], busy: Axis[]): Expr {
  const [own, other] = [t.pick(carries), t.pick(carries)];
  const across = t.pick(withoutAxes(own.axes, busy));
  const inner = t.pick(withoutAxes(t.axes, busy));
  const options = [
    () => own.mul(0.5).add(t.any()),
    () => own.add(operand(t)),
    () => squash(own.mul(t.any()).add(other)),
    () => select(condition(t), own, squash(other).sub(t.any())),
    () => own.maximum(t.any()),
    () => t.pick([own, t.any()]),
    () => squash(own).exp().add(positive(t)).log(),
  ];
  if (across) {
    options.push(
      () => squash(own.mul(t.any()).sum(across)).add(other.mul(0.5)),
      () => own.shift(across, t.pick([-1, 1]), 0.5).add(t.any()),
    );
  }
  if (busy.length < 2 && t.below(4) === 0) {
    const mixed = scan(inner, 0.5, (last) => squash(step(t, [last], [...busy, inner]).add(own)), {
      reverse: t.below(2) === 0,
    });
    return t.below(2) ? mixed : mixed.mean(inner);
  }
  return t.pick(options)();
}

function recursion(t: Tools) {
  const along = t.pick(t.axes);
  const initial = range(t.pick([1, 1, 2]), () => operand(t)).map((x) =>
    hasAxis(x.axes, along) ? x.at(along, 0) : x,
  );
  // A scan calls its step again whenever a carry gains an axis, so each call must make the same choices.
  const choices: unknown[] = [];
  const next = (carries: Expr[]) => {
    let at = 0;
    const replay =
      (choose) =>
      (...operands) =>
        (choices[at++] ??= choose(...operands));
    const fraction = replay(() => t.below(2 ** 20) / 2 ** 20);
    const below = (count: number) => Math.floor(fraction() * count);
    const pick = (options) => options[below(options.length)];
    const [first, second] = [replay(() => t.any())(), replay(() => t.any())()];
    const fixed = { ...t, below, pick, any: () => pick([first, second]), shuffled: (items) => [...items] };
    const data = (on, value) => t.data(on, value ?? (() => 0.75));
    return carries.map(() => step({ ...fixed, data, someAxes: () => [along] }, carries, [along]));
  };
  return scan(along, initial, next, { reverse: t.below(2) === 0 });
}

function linearAlgebra(t: Tools) {
  const row = t.pick(t.axes);
  const column = twinOf(t, row, [row]);
  if (!column || row.size > 17) return undefined;
  const identity = positions(row).eq(positions(column));
  const square = squash(t.any().add(t.data([column, row]))).add(identity.mul(row.size / 2 + 0.5));
  const matrix = t.below(2) ? square : square.broadcast(t.shuffled(square.axes));
  const lower = t.below(3) ? cholesky(matrix, { row, column }) : matrix;
  if (lower !== matrix && t.below(2)) return lower;
  const b = t.any().add(t.data([row]));
  const transpose = t.below(2) === 0;
  return solveTriangular(lower, hasAxis(b.axes, column) ? b.mean(column) : b, { row, column, transpose });
}

/** A recipe that acts along an axis of its operand. */
const along =
  (act: (t: Tools, x: Expr, axis: Axis) => Expr | undefined, source = (t: Tools) => t.any()) =>
  (t: Tools) => {
    const x = source(t);
    return x.axes.length > 0 ? act(t, x, axisOf(t, x)) : undefined;
  };

const arithmetic = (t: Tools) => map(t.pick(['add', 'sub', 'mul']), ...t.shuffled([t.any(), operand(t)]));
const sum = along((t, x) => x.sum(...axesOf(t, x)), summand);

export const RECIPES: ((t: Tools) => Expr | Expr[] | undefined)[] = [
  ...range(4, () => arithmetic),
  ...range(7, () => sum),
  summand,
  (t) => operand(t).div(positive(t)),
  (t) => map(t.pick(['max', 'min']), t.any(), operand(t)),
  (t) => map(t.pick(['neg', 'abs', 'exp', 'expm1', t.differentiable ? 'neg' : 'detach']), t.any()),
  (t) => map(t.pick(['sqrt', 'log', 'log1p']), positive(t)),
  (t) => map(t.pick(['lgamma', 'digamma', t.differentiable ? 'lgamma' : 'trigamma']), positive(t)),
  (t) => (t.below(2) ? positive(t).pow(operand(t)) : t.any().pow(t.pick([0, 1, 2, 3]))),
  (t) => logMultiset(positive(t), t.below(4) ? wholes(t, t.someAxes(), t.pick([2, 6, 40])) : positive(t)),
  (t) => t.pick([logistic, softplus])(t.any()),
  (t) => [t.any().mul(3)].find((x) => clearOfWholes(t, x))?.floor(),
  (t) => condition(t).mul(t.any()),
  (t) => select(condition(t), ...(t.shuffled([t.any(), operand(t)]) as [Expr, Expr])),
  (t) => {
    const x = t.any();
    const unsafe = t.pick([x.log(), x.sqrt(), x.lgamma()]).mul(operand(t));
    return clearOfZero(t, x.sub(0.125)) ? select(x.gt(0.125), unsafe, operand(t)) : undefined;
  },
  (t) => [t.any()].map((x) => x.broadcast(t.shuffled(unionAxes(x.axes, t.someAxes().slice(0, 1))))),
  along((t, x) => x[t.pick(['max', 'min', 'mean'])](...axesOf(t, x))),
  along((t, x, over) => (t.below(2) ? logSumExp(x, over) : softmax(x, over))),
  along((t, x, from) => {
    const to = twinOf(t, from, x.axes);
    return to && t.pick([x.rename(from, to), x.rename(from, to).mul(x)]);
  }),
  along((t, x, from) => x.at(from, index(t, from, t.someAxes()))),
  along((t, x, from) => x.at(from, index(t, from, t.pick([[], [from], [axisOf(t, x)]]))), summand),
  along((t, x, over) => x.shift(over, t.pick([-2, -1, 1, 1, 3]), operand(t))),
  along((t, x, over) => {
    const into = t.pick(t.axes);
    const groups = index(t, into, t.pick([[over], [over], unionAxes([over], t.someAxes().slice(0, 1))]));
    const clashes = into !== over && hasAxis(unionAxes(x.axes, groups.axes), into);
    return clashes ? undefined : x.sumBy(groups, { over, into });
  }, summand),
  recursion,
  recursion,
  linearAlgebra,
  linearAlgebra,
];
