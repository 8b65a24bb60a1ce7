import { sizeOf } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/graph/tensor.js';
import type { Random } from '../../dsl/random/random.js';
import type { Samples } from '../chains/samples.js';

/** The named variables in one of a run's draws, chosen at random. */
export function oneDraw(samples: Samples, names: readonly string[], random: Random): Record<string, Tensor> {
  const draw = random.integer(samples.chains * samples.draws);
  return Object.fromEntries(
    names.map((name) => {
      const { axes, values } = samples.get(name);
      const own = axes.slice(2);
      return [name, { axes: own, values: values.slice(draw * sizeOf(own), (draw + 1) * sizeOf(own)) }];
    }),
  );
}
