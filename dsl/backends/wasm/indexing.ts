// The addresses that a take reads and a scatter writes.
import { type Axis, clampIndex, sizeOf, unionAxes } from '../../graph/axis.js';
import { constantNode, type Node, type NodeOf } from '../../graph/node.js';
import { layOut } from '../../graph/tensor.js';
import { strideOf, type View } from './heap.js';
import { bits, type Code, I32, int, lanes, memory } from './instructions.js';
import type { Nest, Pass, Value } from './nest.js';
import { slice, type Storage } from './storage.js';

interface Index {
  readonly axis: Axis;
  readonly index: Node;
}

function distanceTable(view: View, indices: readonly Index[]): Node {
  const axes = unionAxes(...indices.map(({ index }) => index.axes));
  const table = new Float64Array(sizeOf(axes)).fill(2 ** 52);
  for (const { axis, index } of indices) {
    const stride = strideOf(view, axis);
    layOut(index as NodeOf<'constant'>, axes).forEach(
      (position, i) => (table[i] += clampIndex(position, axis) * stride),
    );
  }
  return constantNode(axes, table);
}

/** The pointer of each lane into `view`, at the positions that the indices hold. Several must all be constant. */
export type Indexed = (
  view: View,
  indices: readonly Index[],
  pass: Pass,
) => { pointers: Value[]; offsets: number[] };

export function indexing(
  order: readonly Axis[],
  nest: Nest,
  storage: Storage,
  value: (node: Node, pass: Pass) => Value,
): Indexed {
  const { literal } = nest;
  const tables = new Map<string, Node>();

  /** A lane's distance in bytes to the indexed element. Adding 2^52 leaves that in the low bits. */
  function distance(
    view: View,
    indices: readonly Index[],
    pass: Pass,
  ): { depth: number; of(lane: number): Code } {
    const [{ axis, index }] = indices;
    if (index.op !== 'constant') {
      const { code: given, depth } = value(index, pass);
      const position = lanes.floor(lanes.lesser(lanes.greater(literal(0), given), literal(axis.size - 1)));
      const { code } = nest.keep(
        depth,
        pass,
        lanes.add(lanes.mul(position, literal(strideOf(view, axis))), literal(2 ** 52)),
      );
      return { depth, of: (lane) => bits.low(code, lane) };
    }
    const key = indices
      .map((each) => `${each.index.id} ${each.axis.size} ${strideOf(view, each.axis)}`)
      .join();
    if (!tables.has(key)) tables.set(key, distanceTable(view, indices));
    const { pointer, offset, gap } = nest.locate(storage.read(tables.get(key)!, order), pass);
    return { depth: pointer.depth, of: (lane) => memory.loadInt(pointer.code, offset + lane * gap) };
  }

  return (view, indices, pass) => {
    const { pointer, offset, gap } = nest.locate(
      indices.reduce((rest, { axis }) => slice(rest, axis, 0), view),
      pass,
    );
    const away = distance(view, indices, pass);
    const depth = Math.max(pointer.depth, away.depth);
    const used = pass === 'pair' && depth === nest.innermost ? [0, 1] : [0];
    return {
      pointers: used.map((lane) => nest.keep(depth, pass, int.add(pointer.code, away.of(lane)), I32)),
      offsets: used.map((lane) => offset + lane * gap),
    };
  };
}
