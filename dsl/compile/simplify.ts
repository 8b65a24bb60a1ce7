// Shares common terms, folds constants, applies identities, and moves broadcasts towards the outputs, so that
// nothing is computed along an axis on which it does not vary.
import { interpretNode } from '../backends/reference/interpret.js';
import {
  type Axis,
  commonAxes,
  coversAxes,
  hasAxis,
  sameOrder,
  sizeOf,
  unionAxes,
  withoutAxes,
} from '../graph/axis.js';
import {
  apply,
  broadcastNode,
  constantNode,
  mapNode,
  type Node,
  type NodeOf,
  scalarNode,
} from '../graph/node.js';
import { rewrite, withInputs, withStep } from '../graph/rewrite.js';
import { applyIdentities, type Make } from './algebra.js';
import { sharing } from './share.js';

/** A constant larger than this and than its operands is left for the back end to compute, once. */
const ALWAYS_FOLD = 256;
/** So is any larger than this, since a back end's loops are far quicker than the interpreter's. */
const LARGEST_FOLDED = 8192;

const core = (node: Node): Node => (node.op === 'broadcast' ? node.inputs[0] : node);

/** Equal values on the same axes, though not always in the same order. */
export function simplify(roots: readonly Node[]): Node[] {
  const share = sharing();
  const number = (value: number): Node => share(scalarNode(value));
  const spread = (node: Node, axes: readonly Axis[]): Node =>
    coversAxes(node.axes, axes) ? node : share(broadcastNode(core(node), unionAxes(axes)));

  /** The one node for this value, which for a uniform constant is a number. */
  function settle(node: Node): Node {
    if (node.op === 'constant') {
      const { values } = node;
      return values.every((value) => Object.is(value, values[0])) ? number(values[0]) : share(node);
    }
    const operands = node.inputs.map(core);
    const limit = Math.max(ALWAYS_FOLD, ...operands.map(({ axes }) => sizeOf(axes)));
    const tooLarge = sizeOf(node.axes) > limit || limit > LARGEST_FOLDED;
    if (tooLarge || operands.some(({ op }) => op !== 'constant')) return share(node);
    const valueOf = (each: Node): Float64Array =>
      interpretNode(each, each.inputs.map(valueOf)) as Float64Array;
    return settle(constantNode(node.axes, valueOf(node)));
  }

  const make: Make = (fn, ...given) => {
    const operands = given.map((each) => (typeof each === 'number' ? number(each) : each));
    const simpler = applyIdentities(make, fn, operands) ?? settle(mapNode(fn, ...operands));
    return typeof simpler === 'number' ? number(simpler) : simpler;
  };

  function reduce({ fn, over }: NodeOf<'reduce'>, x: Node): Node {
    const varying = commonAxes(over, x.axes);
    const reduced = varying.length > 0 ? settle(apply({ op: 'reduce', fn, over: varying }, x)) : x;
    return fn === 'sum' ? make('mul', sizeOf(withoutAxes(over, varying)), reduced) : reduced;
  }

  function rename(from: readonly Axis[], to: readonly Axis[], x: Node): Node {
    const kept = (_: Axis, i: number): boolean => hasAxis(x.axes, from[i]);
    if (from.every((each, i) => !kept(each, i) || each.name === to[i].name)) return x;
    return settle(apply({ op: 'rename', from: from.filter(kept), to: to.filter(kept) }, x));
  }

  function take(axis: Axis, source: Node, index: Node): Node {
    if (!hasAxis(source.axes, axis)) return source;
    const [along] = index.axes;
    const inOrder =
      index.op === 'constant' &&
      index.axes.length === 1 &&
      along.size === axis.size &&
      index.values.every((value, i) => value === i);
    return inOrder && !hasAxis(withoutAxes(source.axes, [axis]), along)
      ? rename([axis], [along], source)
      : settle(apply({ op: 'take', axis }, source, index));
  }

  /** A scatter that sends no two elements to one place is a take, which vectorises and fuses. */
  function scatter(node: NodeOf<'scatter'>, values: Node, index: Node): Node {
    const { axis, over } = node;
    const known = index.op === 'constant' && over.length <= 1 && sameOrder(over, index.axes);
    const sources = known ? inverse(index.values, axis.size) : undefined;
    if (!sources) return settle(apply(node, values, index));
    const onAxis = (each: Float64Array): Node => settle(constantNode([axis], each));
    const gathered = over.length > 0 ? take(over[0], core(values), onAxis(sources)) : core(values);
    return make('select', onAxis(sources.map((source) => Number(source >= 0))), gathered, 0);
  }

  function visit(node: Node, inputs: Node[]): Node {
    switch (node.op) {
      case 'input':
        return node;
      case 'label':
      case 'broadcast':
        return inputs[0];
      case 'map':
        return make(node.fn, ...inputs.map(core));
      case 'reduce':
        return reduce(node, core(inputs[0]));
      case 'rename':
        return rename(node.from, node.to, core(inputs[0]));
      case 'take':
        return take(node.axis, core(inputs[0]), core(inputs[1]));
      case 'scatter':
        return scatter(node, inputs[0], inputs[1]);
      case 'scan':
        return withStep(node, inputs, simplify);
      default:
        return settle(withInputs(node, inputs));
    }
  }

  return rewrite(roots, (node, inputs) => spread(visit(node, inputs), node.axes));
}

/** For each place, the element that is sent there or −1; undefined unless each is sent to a place of its own. */
function inverse(index: Float64Array, places: number): Float64Array | undefined {
  const sources = new Float64Array(places).fill(-1);
  for (let i = 0; i < index.length; i++) {
    if (sources[index[i]] !== -1) return undefined;
    sources[index[i]] = i;
  }
  return sources;
}
