// Γ(a + n) / Γ(a) for counts n that are data: the inner loop of the Dirichlet-multinomial and the negative
// binomial. Zeros cost nothing, small whole counts are a product, and the rest take a short form of Stirling's
// series. The error is below 1e-10.
import { constantValues } from '../distributions/constants.js';
import { constant, Expr, expr, select } from '../expression.js';
import { polynomial } from '../functions.js';
import { type Axis, coversAxes, freshAxis, offsetsInto, withoutAxes } from '../graph/axis.js';
import { isMap, type Node } from '../graph/node.js';
import { DIGAMMA_SERIES, STIRLING_SERIES } from '../graph/special.js';
import { inputsOf } from '../graph/traverse.js';
import { CLIMB, climb } from './climb.js';

const LARGEST_COUNT = 1e4;
/** Enough for 2e-14. */
const TERMS = 6;
const LONGEST_PRODUCT = 8;
/** With fewer counts, or with more than this share of them for the series, sorting them does not pay. */
const [FEWEST_SORTED, MOST_FOR_SERIES] = [64, 0.8];

/** The log of the ratio is the sum of `plus`, plus the logs of `times`, less the logs of `over`. */
interface Form {
  plus: Expr[];
  times: Expr[];
  over: Expr[];
  /** Its derivative in a. */
  slope: Expr;
}

function bySeries(a: Expr, n: Expr): Form {
  const low = a.lt(CLIMB);
  const [from, to] = [climb(a, low), climb(a.add(n), low)];
  const [r, s] = [from.z.reciprocal(), to.z.reciprocal()];
  const logRatio = n.mul(r).log1p();
  const stirling = (x: Expr): Expr => polynomial(STIRLING_SERIES.slice(0, TERMS), x.square()).mul(x);
  const tail = (x: Expr): Expr =>
    polynomial(DIGAMMA_SERIES.slice(0, TERMS), x.square()).mul(x).add(0.5).mul(x);
  const smooth = from.z
    .sub(0.5)
    .mul(logRatio)
    .add(n.mul(to.z.log().sub(1)))
    .add(stirling(s).sub(stirling(r)));
  return {
    plus: [select(a.lt(0), NaN, smooth)],
    times: [from.product],
    over: [to.product],
    slope: select(a.lt(0), NaN, logRatio.add(tail(r).sub(tail(s))).add(from.harmonic.sub(to.harmonic))),
  };
}

/** a (a + 1) … (a + n − 1), which overflows only for a above 1e38. */
function byProduct(a: Expr, n: Expr): Form {
  let [product, derivative] = [select(a.lt(0), NaN, a), expr(1)];
  for (let k = 1; k < LONGEST_PRODUCT; k++) {
    const used = n.gt(k);
    const factor = a.mul(used).add(select(used, k, 1));
    [product, derivative] = [product.mul(factor), derivative.mul(factor).add(product.mul(used))];
  }
  // An infinite density would be accepted by any sampler, and NaN by none.
  return {
    plus: [],
    times: [select(product.eq(Infinity), NaN, product)],
    over: [],
    slope: derivative.div(product),
  };
}

/** Some of the counts, along an axis of their own. */
interface Batch {
  form(a: Expr, n: Expr): Form;
  counts: Expr;
  /** A value on the counts' axes, at these counts. */
  pick(value: Expr): Expr;
  /** The way back, with 0 at the other counts. */
  spread(value: Expr): Expr;
}

function batchOf(
  n: Node,
  values: Float64Array,
  holds: (count: number) => boolean,
  form: Batch['form'],
): Batch {
  // A last cell with a count of 0 gives the 0 of the other counts.
  const chosen = [...values.keys()].filter((i) => holds(values[i]));
  const cell = freshAxis('cell', chosen.length + 1);
  const back = new Float64Array(values.length).fill(chosen.length);
  chosen.forEach((i, position) => (back[i] = position));
  const indices = n.axes.map((axis) => {
    const positions = offsetsInto([axis], n.axes);
    return constant([cell], [...chosen.map((i) => positions[i]), 0]);
  });
  return {
    form,
    counts: constant([cell], [...chosen.map((i) => values[i]), 0]),
    pick: (value) => n.axes.reduce((rest, axis, k) => rest.at(axis, indices[k]), value),
    spread: (value) => value.at(cell, constant(n.axes, back)),
  };
}

const sorted = new WeakMap<Node, Batch[]>();

/** Undefined unless the counts are known and moderate. */
function batchesOf(a: Node, n: Node): Batch[] | undefined {
  const values = constantValues(new Expr(n), Infinity);
  if (!values?.every((value) => value >= 0 && value < LARGEST_COUNT) || inputsOf([a]).length === 0)
    return undefined;
  const isShort = (count: number): boolean =>
    count > 0 && count <= LONGEST_PRODUCT && Number.isInteger(count);
  const isLong = (count: number): boolean => count > 0 && !isShort(count);
  const pays =
    values.length >= FEWEST_SORTED && values.filter(isLong).length <= MOST_FOR_SERIES * values.length;
  if (!pays || n.axes.length > 2 || !coversAxes(a.axes, n.axes)) {
    return [{ form: bySeries, counts: new Expr(n), pick: (value) => value, spread: (value) => value }];
  }
  if (!sorted.has(n)) {
    const kinds = [
      [isShort, byProduct],
      [isLong, bySeries],
    ] as const;
    sorted.set(
      n,
      kinds.filter(([holds]) => values.some(holds)).map(([holds, form]) => batchOf(n, values, holds, form)),
    );
  }
  return sorted.get(n);
}

const sum = (terms: readonly Expr[]): Expr => terms.reduce((total, term) => total.add(term), expr(0));

/** Along `over` it is added up part by part, since sums of bare logarithms cost least. */
function logMultiset(
  a: Expr,
  batches: readonly Batch[],
  space: readonly Axis[],
  over: readonly Axis[],
): Expr {
  const total = (term: Expr, axes: readonly Axis[]): Expr => (axes.length > 0 ? term.sum(...axes) : term);
  const parts = batches.map(({ form, counts, pick, spread }) => {
    const { plus, times, over: divisors } = form(pick(a), counts);
    const inBatch = (term: Expr): Expr => select(counts.eq(0), 0, term);
    const direct = coversAxes(over, spread(counts).axes);
    const add = (term: Expr): Expr => {
      if (!direct) return inBatch(term);
      const laid = inBatch(term).broadcast(pick(a).add(counts).axes);
      return total(laid, withoutAxes(laid.axes, withoutAxes(space, over)));
    };
    const value = sum([...plus, ...times.map((x) => x.log())].map(add)).sub(
      sum([...divisors.map((x) => x.log()), counts.add(1).lgamma()].map(add)),
    );
    return direct ? value : total(spread(value).broadcast(space), over);
  });
  return sum(parts).broadcast(withoutAxes(space, over));
}

/** The quicker form of a node, if it has one. `lowered` gives the form of any node below it. */
export function lowerCounts(node: Node, lowered: (node: Node) => Expr): Expr | undefined {
  const [first, second] = node.inputs;
  const [term, over] = node.op === 'reduce' && node.fn === 'sum' ? [first, node.over] : [node, []];
  if (isMap(term, 'logMultiset')) {
    const batches = batchesOf(term.inputs[0], term.inputs[1]);
    return batches && logMultiset(lowered(term.inputs[0]), batches, term.axes, over);
  }
  if (!isMap(node, 'sub') || !isMap(first, 'digamma') || !isMap(second, 'digamma')) return undefined;
  const [[shifted], [a]] = [first.inputs, second.inputs];
  if (!isMap(shifted, 'add') || !shifted.inputs.includes(a)) return undefined;
  const slopes = batchesOf(a, shifted.inputs[1 - shifted.inputs.indexOf(a)])?.map(
    ({ form, counts, pick, spread }) => spread(select(counts.eq(0), 0, form(pick(lowered(a)), counts).slope)),
  );
  return slopes && sum(slopes).broadcast(node.axes);
}
