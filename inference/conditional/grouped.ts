import { offsetsInto, sizeOf } from '../../dsl/graph/axis.js';
import { sumOnto } from '../../dsl/model/dependence.js';
import type { Runtime } from '../kernels/kernel.js';
import type { Block } from './block.js';
import { type Conditional, openBlock } from './open.js';

/** A block as independent groups of coordinates, which can be proposed together and accepted apart. */
export interface Grouped extends Conditional {
  readonly groups: number;
  /** The group of each coordinate. */
  readonly groupOf: Int32Array;
  /** Each group's log density at a position. The next call overwrites the array. */
  logDensities(position: Float64Array): Float64Array;
}

/** One group for each element of the block's independent axes if `apart`; else the whole block is one. */
export function grouped(block: Block, runtime: Runtime, apart: boolean): Grouped {
  const axes = apart ? block.independent : [];
  const outputs = { total: sumOnto(block.terms, axes).broadcast(axes) };
  const opened = openBlock(block, outputs, runtime, { logDensities: true });
  const total = opened.output('total');
  return {
    ...opened,
    groups: sizeOf(axes),
    groupOf: Int32Array.from(block.members.flatMap(({ free }) => [...offsetsInto(axes, free.axes)])),
    logDensities(position) {
      opened.run(position);
      return total;
    },
  };
}
