// Γ(a + n) / Γ(a) for counts n that are data: the inner loop of the Dirichlet-multinomial and the negative
// binomial. Zeros cost nothing, small whole counts are a product, and the rest take short forms of Stirling's
// series. The error is below 1e-10.
import { constantValues } from '../distributions/constants.js';
import { constant, Expr, expr, select } from '../expression.js';
import { type Axis, coversAxes, freshAxis, offsetsInto, withoutAxes } from '../graph/axis.js';
import { apply, isMap, type Node, scalarValue } from '../graph/node.js';
import { inputsOf } from '../graph/traverse.js';
import { byMidpoint, byProduct, bySeries, type Form, MOST_FOR_MIDPOINT } from './rising.js';

const LARGEST_COUNT = 1e4;
/** Whole counts up to each of these are a batch of products. */
const PRODUCTS = [1, 2, 4, 8];
/** A smaller batch joins the next, or at last the series. */
const [FEWEST_APART, FEWEST_PRODUCTS] = [128, 16];
/** With fewer counts, or with more than this share of them for the series, sorting them does not pay. */
const [FEWEST_SORTED, MOST_FOR_SERIES] = [64, 0.8];

/** Some of the counts. */
interface Batch {
  readonly counts: Expr;
  /** The form for these counts, from an a on the axes of all. */
  form(a: Expr): Form;
  /** A term of the form, made 0 where the count is. */
  masked(term: Expr): Expr;
}

interface Sorting {
  readonly batches: readonly Batch[];
  /** From a value for each batch to one on the counts' axes, which is 0 where the count is. */
  spread(values: readonly Expr[]): Expr;
}

interface Group {
  /** Positions among the counts. */
  readonly cells: readonly number[];
  form(a: Expr, n: Expr): Form;
}

function groupsOf(values: Float64Array): Group[] {
  const groups: Group[] = [];
  let left = [...values.keys()].filter((i) => values[i] > 0);
  for (const limit of PRODUCTS) {
    const isShort = (i: number): boolean => values[i] <= limit && Number.isInteger(values[i]);
    const cells = left.filter(isShort);
    if (cells.length < (limit === PRODUCTS.at(-1) ? FEWEST_PRODUCTS : FEWEST_APART)) continue;
    const present = [...new Set(cells.map((i) => values[i]))];
    groups.push({ cells, form: (a, n) => byProduct(a, n, Math.min(...present), Math.max(...present)) });
    left = left.filter((i) => !isShort(i));
  }
  const small = left.filter((i) => values[i] <= MOST_FOR_MIDPOINT);
  if (small.length >= FEWEST_APART) {
    groups.push({ cells: small, form: byMidpoint });
    left = left.filter((i) => values[i] > MOST_FOR_MIDPOINT);
  }
  return left.length > 0 ? [...groups, { cells: left, form: bySeries }] : groups;
}

/** Each group lies along an axis of its own. */
function sort(n: Node, values: Float64Array, groups: readonly Group[]): Sorting {
  const positions = n.axes.map((axis) => offsetsInto([axis], n.axes));
  const parts = groups.map(({ cells }) => freshAxis('cell', cells.length));
  const batches = groups.map(({ cells, form }, g): Batch => {
    const chosen = (all: ArrayLike<number>): Expr =>
      constant(
        [parts[g]],
        cells.map((i) => all[i]),
      );
    const [counts, indices] = [chosen(values), positions.map(chosen)];
    const pick = (a: Expr): Expr => n.axes.reduce((rest, axis, k) => rest.at(axis, indices[k]), a);
    return { counts, form: (a) => form(pick(a), counts), masked: (term) => term };
  });
  // The zeros read one more cell, beyond those of the batches.
  const order = groups.flatMap(({ cells }) => cells);
  const axis = freshAxis('cell', order.length + 1);
  const back = new Float64Array(values.length).fill(order.length);
  order.forEach((i, position) => (back[i] = position));
  const index = constant(n.axes, back);
  const join = (each: readonly Expr[]): Expr =>
    new Expr(apply({ op: 'join', axis, parts }, ...each.map(({ node }) => node)));
  return { batches, spread: (each) => (each.length > 0 ? join(each).at(axis, index) : expr(0)) };
}

const sorted = new WeakMap<Node, Sorting>();

/** Undefined unless the counts are known and moderate. */
function sortingOf(a: Node, n: Node): Sorting | undefined {
  const counts = new Expr(n);
  const values = constantValues(counts, Infinity);
  if (!values?.every((value) => value >= 0 && value < LARGEST_COUNT) || inputsOf([a]).length === 0)
    return undefined;
  if (values.length >= FEWEST_SORTED && n.axes.length <= 2 && coversAxes(a.axes, n.axes)) {
    if (sorted.has(n)) return sorted.get(n);
    const groups = groupsOf(values);
    const long = groups.find(({ form }) => form === bySeries)?.cells.length ?? 0;
    if (long <= MOST_FOR_SERIES * values.length) return sorted.set(n, sort(n, values, groups)).get(n);
  }
  const masked = (term: Expr): Expr => (values.includes(0) ? select(counts.eq(0), 0, term) : term);
  return {
    batches: [{ counts, form: (each) => bySeries(each, counts), masked }],
    spread: ([value]) => value,
  };
}

const sum = (terms: readonly Expr[]): Expr => terms.reduce((total, term) => total.add(term), expr(0));

/** Where `over` has all the counts' axes it is added up part by part, since sums of bare logarithms cost least. */
function logMultiset(term: Node, a: Expr, { batches, spread }: Sorting, over: readonly Axis[]): Expr {
  const kept = withoutAxes(term.axes, over);
  const total = (value: Expr, space: readonly Axis[]): Expr => {
    const axes = withoutAxes(space, kept);
    return axes.length > 0 ? value.broadcast(space).sum(...axes) : value;
  };
  const parts = batches.map(({ counts, form, masked }) => {
    const { plus, known, times } = form(a);
    return {
      terms: [plus, times.log(), known.sub(counts.add(1).lgamma())],
      masked,
      space: times.add(counts).axes,
    };
  });
  const value = coversAxes(over, term.inputs[1].axes)
    ? sum(parts.flatMap(({ terms, masked, space }) => terms.map((each) => total(masked(each), space))))
    : total(spread(parts.map(({ terms, masked }) => masked(sum(terms)))), term.axes);
  return value.broadcast(kept);
}

/** The a and n of digamma(a + n) − digamma(a). */
function slopeOperands(node: Node): [a: Node, n: Node] | undefined {
  const [first, second] = node.inputs;
  if (!isMap(node, 'sub') || !isMap(first, 'digamma') || !isMap(second, 'digamma')) return undefined;
  const [[shifted], [a]] = [first.inputs, second.inputs];
  if (!isMap(shifted, 'add') || !shifted.inputs.includes(a)) return undefined;
  return [a, shifted.inputs[1 - shifted.inputs.indexOf(a)]];
}

/** Whether a choice is between 0 where n is 0, and its last operand. */
function masksZeros({ inputs: [condition, yes] }: Node, n: Node): boolean {
  if (scalarValue(yes) !== 0 || !coversAxes(n.axes, condition.axes)) return false;
  const where = constantValues(new Expr(condition).broadcast(n.axes), Infinity);
  const counts = where && constantValues(new Expr(n), Infinity);
  return counts?.every((count, i) => count === 0 || where![i] === 0) ?? false;
}

/** The quicker form of a node, if it has one. `lowered` gives the form of any node below it. */
export function lowerCounts(node: Node, lowered: (node: Node) => Expr): Expr | undefined {
  const [term, over] = node.op === 'reduce' && node.fn === 'sum' ? [node.inputs[0], node.over] : [node, []];
  if (isMap(term, 'logMultiset')) {
    const sorting = sortingOf(term.inputs[0], term.inputs[1]);
    return sorting && logMultiset(term, lowered(term.inputs[0]), sorting, over);
  }
  const isChoice = isMap(node, 'select');
  const [a, n] = slopeOperands(isChoice ? node.inputs[2] : node) ?? [];
  const sorting = a && n && (!isChoice || masksZeros(node, n)) ? sortingOf(a, n) : undefined;
  const slopes = sorting?.batches.map(({ form, masked }) => masked(form(lowered(a!)).slope));
  return slopes && sorting!.spread(slopes).broadcast(node.axes);
}
