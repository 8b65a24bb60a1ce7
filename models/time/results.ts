// Draws of the standardised walk, as results in the user's units.
import { axis, type Tensor } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Posterior } from '../posterior.js';
import type { Timeline } from './timeline.js';

export interface Frame {
  readonly timeline: Timeline;
  /** The variable is centre + scale × its standardised value. */
  readonly centre: number;
  readonly scale: number;
}

/** The run as results and diagnostics show it: what was learnt, and `x` at each layer. */
export function inUserUnits(samples: Samples, { timeline, centre, scale }: Frame): Samples {
  const climate = samples.get('climate');
  const leading = climate.axes.slice(0, 2);
  const tensors = new Map<string, Tensor>();
  for (const name of samples.names.filter((each) => each !== 'climate' && each !== 'v')) {
    const { axes, values } = samples.get(name);
    const factor = name === 'variance' ? scale ** 2 : 1;
    // There is only one variable.
    const own = axes.filter((each) => each.name !== 'variable');
    tensors.set(name, { axes: own, values: values.map((value) => factor * value) });
  }
  tensors.set('x', {
    axes: [
      ...leading,
      axis(
        'sample',
        timeline.layers.map(({ label }) => label),
      ),
    ],
    values: climate.values.map((value) => centre + scale * value),
  });
  const { model } = samples;
  return {
    ...samples,
    model: { ...model, variable: (name) => model.variable(name === 'x' ? 'climate' : name) },
    names: [...tensors.keys()],
    get: (name) => tensors.get(name) ?? samples.get(name),
  };
}

/** For each layer. */
export function posteriorsOf({ axes, values }: Tensor): Posterior[] {
  const { size } = axes[2];
  return Array.from({ length: size }, (_, layer) => ({
    kind: 'draws',
    draws: new Float64Array(values.length / size).map((_, draw) => values[draw * size + layer]),
  }));
}
