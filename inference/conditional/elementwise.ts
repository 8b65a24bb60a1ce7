// One variable, an element at a time. Elements that share no term have one colour, and move in one vector pass.
import { evaluate } from '../../dsl/compile/program.js';
import { constant, type Expr } from '../../dsl/expression.js';
import { describeAxes, offsetsInto, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/graph/tensor.js';
import { sumOnto } from '../../dsl/model/dependence.js';
import type { Runtime } from '../kernels/kernel.js';
import type { Block } from './block.js';
import { type Conditional, openBlock } from './open.js';
import { highestReached } from './reach.js';

/**
 * Plain data. The elements are ranked so that a term's element depends on at most `colours` consecutive ranks,
 * and an element's colour is its rank modulo that: one colour for independent elements, two for a chain.
 */
export interface Colouring {
  readonly block: Block;
  readonly colours: number;
  /** The coordinate that has each rank. */
  readonly ranked: Int32Array;
  /** The terms, each with the lowest rank that each of its elements depends on. */
  readonly parts: readonly { readonly term: Expr; readonly lowest: Int32Array }[];
}

/** A term added up along the axes on which its lowest rank is the same. */
function condense(term: Expr, { axes, values }: Tensor): Colouring['parts'][number] {
  const lowest = Int32Array.from(values, (negated) => (negated === -Infinity ? 0 : -negated));
  const kept = axes.filter(({ size }, a) => {
    const step = sizeOf(axes.slice(a + 1));
    return lowest.some((rank, i) => Math.floor(i / step) % size > 0 && rank !== lowest[i - step]);
  });
  return {
    term: sumOnto([term], kept).broadcast(kept),
    lowest: offsetsInto(axes, kept).map((i) => lowest[i]),
  };
}

/** Colours a block of one variable. */
export function colour(block: Block): Colouring {
  const [{ free }] = block.members;
  const order = [...block.independent, ...withoutAxes(free.axes, block.independent)];
  const ranks = constant(free.axes, offsetsInto(order, free.axes));
  const reach = (marks: Expr): Tensor[] =>
    Object.values(evaluate(Object.fromEntries(highestReached(block.terms, free, marks).entries())));
  const [highest, negatedLowest] = [reach(ranks), reach(ranks.neg())];

  let colours = 1;
  const parts: Colouring['parts'][number][] = [];
  block.terms.forEach((term, t) => {
    highest[t].values.forEach(
      (rank, i) => (colours = Math.max(colours, rank + negatedLowest[t].values[i] + 1)),
    );
    const part = condense(term, negatedLowest[t]);
    const twin = parts.findIndex(
      (other) =>
        describeAxes(other.term.axes) === describeAxes(part.term.axes) &&
        other.lowest.every((rank, i) => rank === part.lowest[i]),
    );
    if (twin < 0) parts.push(part);
    else parts[twin] = { ...part, term: parts[twin].term.add(part.term).broadcast(part.term.axes) };
  });
  return { block, colours, ranked: offsetsInto(free.axes, order), parts };
}

/** `refresh` also makes the position the one that proposals are compared with. */
export interface Elementwise extends Conditional {
  /** The coordinates of each colour. */
  readonly colours: readonly Int32Array[];
  /**
   * For a proposal that differs from the position in one colour only: the change in log density that each of
   * that colour's coordinates makes on its own, written at that coordinate. It may be NaN.
   */
  compare(colour: number, proposal: Float64Array, changes: Float64Array): void;
  /** After `compare`: the coordinates marked 1 have taken their proposed values. */
  accept(colour: number, accepted: Uint8Array): void;
  /** Makes any position the one that proposals are compared with. It costs an evaluation. */
  settle(position: Float64Array): void;
}

export function elementwise(
  { block, colours: count, ranked, parts }: Colouring,
  runtime: Runtime,
): Elementwise {
  const outputs = Object.fromEntries(parts.map(({ term }, t) => [t, term]));
  const opened = openBlock<string>(block, outputs, runtime, { logDensities: true });
  const terms = parts.map(({ lowest }, t) => ({
    lowest,
    phase: lowest.map((rank) => rank % count),
    proposed: opened.output(`${t}`),
    current: new Float64Array(lowest.length),
  }));
  const colours = Array.from({ length: count }, (_, c) =>
    Int32Array.from({ length: Math.ceil((ranked.length - c) / count) }, (_, i) => ranked[c + i * count]),
  );
  /** The one rank of the colour that a term's element can depend on. */
  const owner = (lowest: number, phase: number, c: number): number =>
    lowest + c - phase + (c < phase ? count : 0);

  function settle(position: Float64Array): void {
    opened.run(position);
    for (const { current, proposed } of terms) current.set(proposed);
  }

  return {
    ...opened,
    colours,
    settle,
    refresh(position) {
      const stale = opened.refresh(position);
      if (stale) settle(position);
      return stale;
    },
    compare(c, proposal, changes) {
      opened.run(proposal);
      const own = colours[c];
      for (let i = 0; i < own.length; i++) changes[own[i]] = 0;
      for (const { lowest, phase, proposed, current } of terms) {
        for (let i = 0; i < lowest.length; i++) {
          const rank = owner(lowest[i], phase[i], c);
          if (rank < ranked.length) changes[ranked[rank]] += proposed[i] - current[i];
        }
      }
    },
    accept(c, accepted) {
      for (const { lowest, phase, proposed, current } of terms) {
        for (let i = 0; i < lowest.length; i++) {
          const rank = owner(lowest[i], phase[i], c);
          if (rank < ranked.length && accepted[ranked[rank]]) current[i] = proposed[i];
        }
      }
    },
  };
}
