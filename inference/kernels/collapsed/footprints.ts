// Which part of a Gaussian chain each element of another variable acts on.
import { constant, type Expr, positions } from '../../../dsl/expression.js';
import { type Axis, offsetsInto, sizeOf } from '../../../dsl/graph/axis.js';
import { spansOf } from '../../markov/structure.js';

/** Each array is by element. A group is one of the independent chains in the variable. */
export interface Footprints {
  /** The positions along the chain: one, or two neighbours. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** From the first group to just before the last. */
  readonly fromGroup: Int32Array;
  readonly toGroup: Int32Array;
  /** The footprints of one colour do not overlap. */
  readonly colour: Int32Array;
  /** The elements by their last position, and there those of two positions first. */
  readonly order: Int32Array;
}

/** For each element of each term, the element of the variable that it holds, or −1. Undefined if one holds two. */
export function ownersOf(terms: readonly Expr[], variable: Expr): Int32Array[] | undefined {
  const spans = spansOf(terms, variable, constant(variable.axes, offsetsInto(variable.axes, variable.axes)));
  if (spans.some(({ low, high }) => low.some((from, i) => from < high[i]))) return undefined;
  return spans.map(({ high }) => Int32Array.from(high, (owner) => Math.max(owner, -1)));
}

/** Undefined if an element reaches beyond two neighbouring positions. */
export function footprintsOf(
  terms: readonly Expr[],
  owners: readonly Int32Array[],
  size: number,
  { chain, over, groups }: { chain: Expr; over: Axis; groups: readonly Axis[] },
): Footprints | undefined {
  /** An element that the chain does not meet has the range from 0 to −1. */
  function rangesOf(marks: Expr): [Int32Array, Int32Array] {
    const [lows, highs] = [new Float64Array(size).fill(Infinity), new Int32Array(size).fill(-1)];
    spansOf(terms, chain, marks).forEach(({ low, high }, t) =>
      owners[t].forEach((owner, i) => {
        if (owner < 0) return;
        lows[owner] = Math.min(lows[owner], low[i]);
        highs[owner] = Math.max(highs[owner], high[i]);
      }),
    );
    return [Int32Array.from(lows, (low) => (low < Infinity ? low : 0)), highs];
  }
  const [first, reached] = rangesOf(positions(over));
  const last = reached.map((position) => Math.max(position, 0));
  if (last.some((position, i) => position - first[i] > 1)) return undefined;
  const [fromGroup, lastGroup] = rangesOf(constant(groups, offsetsInto(groups, groups)));
  const toGroup = lastGroup.map((group) => group + 1);
  const order = first.map((_, i) => i).sort((a, b) => last[a] - last[b] || first[a] - first[b] || a - b);

  // For each colour and group, the last position that is taken.
  const taken: Int32Array[] = [];
  const colour = new Int32Array(size);
  for (const i of order) {
    const isFree = (ends: Int32Array): boolean =>
      ends.subarray(fromGroup[i], toGroup[i]).every((end) => end < first[i]);
    if (!taken.some(isFree)) taken.push(new Int32Array(sizeOf(groups)).fill(-1));
    colour[i] = taken.findIndex(isFree);
    taken[colour[i]].fill(last[i], fromGroup[i], toGroup[i]);
  }
  return { first, last, fromGroup, toGroup, colour, order };
}
