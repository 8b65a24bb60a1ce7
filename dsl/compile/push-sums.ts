// Pushes sums inside products: Σᵢⱼ aᵢ bᵢⱼ cⱼₖ is computed an axis at a time, each over the factors that have it.
import { type Axis, commonAxes, coversAxes, hasAxis, sizeOf, unionAxes, withoutAxes } from '../graph/axis.js';
import { apply, broadcastNode, mapNode, type Node, type NodeOf, scalarNode, sumNode } from '../graph/node.js';
import { rewrite, withInputs } from '../graph/rewrite.js';
import { countUses, topologicalOrder } from '../graph/traverse.js';
import { expand, type Expansion, type Factor, type Term } from './terms.js';

/** Smaller sums cost less than the extra loops would. */
const SMALLEST_SUM = 32;

const bySize = (a: Node, b: Node): number =>
  sizeOf(a.axes) - sizeOf(b.axes) || Number(b.op === 'constant') - Number(a.op === 'constant');

/** Small factors are multiplied first, and small guards are tested first. */
function multiply({ guards, factors }: Term): Node {
  let value: Node | undefined;
  const sorted = factors.toSorted((a, b) => Number(a.inverse) - Number(b.inverse) || bySize(a.node, b.node));
  for (const { node, inverse } of sorted) {
    value = inverse
      ? mapNode('div', value ?? scalarNode(1), node)
      : value
        ? mapNode('mul', value, node)
        : node;
  }
  return guards
    .toSorted(bySize)
    .reduceRight((inner, guard) => mapNode('select', guard, inner, scalarNode(0)), value ?? scalarNode(1));
}

/** The element operations of a node that could run in one loop with it. */
function ownWork(node: Node): number {
  const isApart = (each: Node): boolean => each.op !== 'map' || sizeOf(each.axes) < sizeOf(node.axes);
  return topologicalOrder([node], isApart).filter((each) => !isApart(each)).length * sizeOf(node.axes);
}

/** Guards that share one of these axes become one: each may hold somewhere along it, and yet never both. */
function joinAlong(axes: readonly Axis[], guards: readonly Node[]): readonly Node[] {
  return axes.reduce((all, axis) => {
    const sharing = all.filter((guard) => hasAxis(guard.axes, axis));
    if (sharing.length < 2) return all;
    const joined = sharing.reduce((a, b) => mapNode('and', a, b));
    return [...all.filter((guard) => !sharing.includes(guard)), joined];
  }, guards);
}

/**
 * Variable elimination, always along the axis that makes the smallest loop. On a tie the dearest factors are
 * left for last, where guards can skip most of them.
 */
function contract(term: Term, over: readonly Axis[]): Node {
  if (over.length === 0) return multiply(term);
  const members = [...term.guards, ...term.factors.map(({ node }) => node)];
  const spaceOf = (axis: Axis): Axis[] =>
    unionAxes(...members.map(({ axes }) => axes).filter((axes) => hasAxis(axes, axis)));
  const workOf = (axis: Axis): number =>
    term.factors.reduce((sum, { node }) => sum + (hasAxis(node.axes, axis) ? ownWork(node) : 0), 0);
  const [axis] = over.toSorted((a, b) => sizeOf(spaceOf(a)) - sizeOf(spaceOf(b)) || workOf(a) - workOf(b));
  const space = spaceOf(axis);
  if (space.length === 0) {
    const count: Factor = { node: scalarNode(axis.size), inverse: false };
    return contract({ ...term, factors: [...term.factors, count] }, withoutAxes(over, [axis]));
  }
  const others = term.factors.filter(({ node }) => !hasAxis(node.axes, axis));
  const outside = term.guards.filter(({ axes }) => !coversAxes(space, axes));
  const stillNeeded = unionAxes(...others.map(({ node }) => node.axes), ...outside.map(({ axes }) => axes));
  const summed = withoutAxes(commonAxes(over, space), stillNeeded);
  const inside = term.guards.filter((guard) => !outside.includes(guard));
  const partial = multiply({
    guards: inside,
    factors: term.factors.filter((each) => !others.includes(each)),
  });
  const factors = [...others, { node: sumNode(partial, summed), inverse: false }];
  // The remaining factors may be NaN wherever no guard held; and a guard lets a back end skip the next loop too.
  const anywhere = joinAlong(summed, inside).map((guard) => {
    const along = commonAxes(summed, guard.axes);
    if (along.length === 0) return guard;
    return apply({ op: 'reduce', fn: 'max', over: along }, mapNode('not', mapNode('not', guard)));
  });
  const isFinite = others.every(
    ({ node, inverse }) => node.op === 'constant' && !inverse && node.values.every(Number.isFinite),
  );
  return contract(
    { guards: isFinite ? outside : [...outside, ...anywhere], factors },
    withoutAxes(over, summed),
  );
}

/** Element operations, not counting what has been computed anyway. */
function cost(root: Node, known: ReadonlySet<Node>): number {
  return topologicalOrder([root], (node) => known.has(node))
    .filter((node) => !known.has(node) && node.op !== 'constant' && !(node.op === 'map' && node.fn === 'not'))
    .reduce((total, node) => total + sizeOf((node.op === 'reduce' ? node.inputs[0] : node).axes), 0);
}

function cheapest(sum: NodeOf<'reduce'>, isShared: (node: Node) => boolean): Node {
  const [summand] = sum.inputs;
  const own = expand(summand, (node) => !isShared(node));
  const candidates = [own, expand(summand, () => true)].filter(({ opened }) => opened.length > 0);
  const asWritten = own.opened.reduce((total, { axes }) => total + sizeOf(axes), sizeOf(summand.axes));
  const rebuild = ({ terms }: Expansion): [Node, number] => {
    const parts = terms.map((term) => contract(term, sum.over));
    const total = parts.length === 0 ? scalarNode(0) : parts.reduce((a, b) => mapNode('add', a, b));
    const known = new Set(
      terms.flatMap(({ guards, factors }) => [...guards, ...factors.map(({ node }) => node)]),
    );
    return [broadcastNode(total, sum.axes), cost(total, known)];
  };
  return candidates
    .map(rebuild)
    .reduce((best, each) => (each[1] < best[1] ? each : best), [sum, 0.9 * asWritten])[0];
}

export function pushSums(roots: readonly Node[]): Node[] {
  const uses = countUses(roots);
  const isShared = (node: Node): boolean => (uses.get(node) ?? 0) > 1;
  return rewrite(roots, (node, inputs) => {
    let rebuilt = withInputs(node, inputs);
    if (rebuilt.op === 'reduce' && rebuilt.fn === 'sum' && sizeOf(inputs[0].axes) >= SMALLEST_SUM) {
      rebuilt = cheapest(rebuilt, isShared);
    }
    if (rebuilt !== node) uses.set(rebuilt, (uses.get(rebuilt) ?? 0) + uses.get(node)!);
    return rebuilt;
  });
}
