// The kernel that draws from a full conditional.
import { sizeOf } from '../../../dsl/graph/axis.js';
import { drawer } from '../../../dsl/model/draw.js';
import type { Kernel, Runtime } from '../kernel.js';
import type { FullConditional } from './conditional.js';

export function drawKernel(
  { distribution, axes, targets, onlyKept }: FullConditional,
  { values, backend }: Runtime,
): Kernel<object> {
  const source = drawer(distribution, axes, backend);
  const drawn = new Float64Array(sizeOf(axes));
  const own = targets.map(({ name, places }) => ({ current: values[name], places }));
  let evaluations = 0;
  return {
    statistics: ['failures'],
    init: () => ({}),
    step(_, { random, iteration, warmup, thin = 1 }, report) {
      report[0] = 0;
      if (onlyKept && (iteration + 1 - warmup) % thin !== 0) return;
      source.draw(values, random, drawn);
      evaluations++;
      // An element whose parameters overflow keeps its value. They do not depend on it, so this adds no bias.
      for (const { current, places } of own) {
        for (let i = 0; i < places.length; i++) {
          if (Number.isFinite(drawn[places[i]])) current[i] = drawn[places[i]];
          else report[0] = 1;
        }
      }
    },
    evaluations: () => evaluations,
    dispose: source.dispose,
  };
}
