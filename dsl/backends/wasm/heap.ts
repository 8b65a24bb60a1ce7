// The layout of a program's memory, which is settled before it runs.
import { ModelError } from '../../errors.js';
import { type Axis, describeAxes, sizeOf, stridesAlong } from '../../graph/axis.js';
import type { NodeOf } from '../../graph/node.js';
import { layOut } from '../../graph/tensor.js';
import { type Code, int, memory } from './instructions.js';

export const BYTES = 8;
const PAGE = 65536;
const CAPACITY = 2 ** 31 - PAGE;

/** Where a tensor lies: an address, and the step in bytes along each named axis on which it varies. */
export interface View {
  readonly address: number;
  readonly strides: ReadonlyMap<string, number>;
}

export interface Heap {
  /** Room for a row-major array, which starts as zeros. */
  allocate(layout: readonly Axis[]): View;
  constant(node: NodeOf<'constant'>, layout: readonly Axis[]): View;
  /** Code that loads a number, or a bit pattern, into both lanes. */
  literal(value: number | bigint): Code;
  /** A memory that holds the constants. */
  create(): WebAssembly.Memory;
}

export const strideOf = (view: View, axis: Axis): number => view.strides.get(axis.name) ?? 0;

export function createHeap(): Heap {
  let top = 0;
  const contents: [number, Float64Array | BigUint64Array][] = [];
  const constants = new Map<string, View>();
  const literals = new Map<number | bigint, Code>();

  function reserve(count: number): number {
    const alignment = count >= 64 ? 64 : count > 1 ? 16 : BYTES;
    const address = Math.ceil(top / alignment) * alignment;
    top = address + count * BYTES;
    return address;
  }

  function allocate(layout: readonly Axis[]): View {
    const address = reserve(sizeOf(layout));
    if (top > CAPACITY) {
      throw new ModelError(
        `The computation needs more than 2 GB at a value on ${describeAxes(layout)} with ${sizeOf(layout)} elements. Check that its operands share the axes they should, or shorten an axis.`,
      );
    }
    const strides = stridesAlong(layout, layout);
    return { address, strides: new Map(layout.map(({ name }, i) => [name, strides[i] * BYTES])) };
  }

  return {
    allocate,
    constant(node, layout) {
      const key = `${node.id} ${layout.map(({ name }) => name).join('\0')}`;
      if (!constants.has(key)) {
        constants.set(key, allocate(layout));
        contents.push([constants.get(key)!.address, layOut(node, layout)]);
      }
      return constants.get(key)!;
    },
    // A load is cheaper than V8's way of building a vector constant.
    literal(given) {
      // A map takes −0 for 0.
      const value = Object.is(given, -0) ? 1n << 63n : given;
      if (!literals.has(value)) {
        const address = reserve(2);
        contents.push([
          address,
          typeof value === 'number' ? Float64Array.of(value, value) : BigUint64Array.of(value, value),
        ]);
        literals.set(value, memory.load(int.of(0), address));
      }
      return literals.get(value)!;
    },
    create() {
      const pages = Math.ceil(top / PAGE) || 1;
      const created = new WebAssembly.Memory({ initial: pages, maximum: pages });
      const bytes = new Uint8Array(created.buffer);
      for (const [address, { buffer, byteOffset, byteLength }] of contents) {
        bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
      }
      return created;
    },
  };
}
