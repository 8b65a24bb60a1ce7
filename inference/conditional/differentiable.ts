import { gradient } from '../../dsl/compile/gradient.js';
import { sumOnto } from '../../dsl/model/dependence.js';
import type { Runtime } from '../kernels/kernel.js';
import type { Block } from './block.js';
import { type Conditional, openBlock, pack } from './open.js';

export interface Differentiable extends Conditional {
  /** The log density at a position, with its gradient written into the caller's array. Either may be NaN or infinite. */
  logDensity(position: Float64Array, gradient: Float64Array): number;
}

export function differentiable(block: Block, runtime: Runtime): Differentiable {
  const total = sumOnto(block.terms, []);
  const slopes = gradient(
    total,
    block.members.map(({ free }) => free),
  );
  const opened = openBlock<string>(block, { total, ...Object.fromEntries(slopes.entries()) }, runtime);
  const [value, parts] = [opened.output('total'), slopes.map((_, i) => opened.output(`${i}`))];
  return {
    ...opened,
    logDensity(position, out) {
      opened.run(position);
      pack(parts, out);
      return value[0];
    },
  };
}
