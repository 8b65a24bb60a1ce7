import type { Backend } from '../../dsl/backends/backend.js';
import { checkNames } from '../../dsl/distributions/parameters.js';
import { InputError, ModelError } from '../../dsl/errors.js';
import { axis, sizeOf } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/graph/tensor.js';
import { simulator } from '../../dsl/model/simulate.js';
import { ofKind } from '../../dsl/model/variable.js';
import { createRandom } from '../../dsl/random/random.js';
import type { Samples } from '../chains/samples.js';

export interface PosteriorPredictiveOptions {
  /** Default: the run's seed, on a stream of its own. */
  seed?: number;
  /** How many data sets to simulate, from draws that are evenly spaced over all chains. Default: one from each. */
  draws?: number;
  backend?: Backend;
}

/** New values of each observed variable, on [draw] and then its own axes. */
export function posteriorPredictive(
  samples: Samples,
  options: PosteriorPredictiveOptions = {},
): Record<string, Tensor> {
  checkNames('posteriorPredictive', options, ['seed', 'draws', 'backend']);
  const { variables } = samples.model;
  const total = samples.chains * samples.draws;
  const { seed = samples.seed, draws = total, backend } = options;
  if (!Number.isSafeInteger(draws) || draws < 1) {
    throw new InputError(`'draws' is ${draws}, but must be a whole number of 1 or more.`);
  }
  const [unknowns, observed] = [ofKind(variables, 'sampled'), ofKind(variables, 'observed')];
  if (observed.length === 0) {
    throw new ModelError('The model observes nothing that could be simulated. Declare data with m.observe.');
  }
  const missing = unknowns.find(({ name }) => !samples.names.includes(name));
  if (missing) {
    throw new InputError(`posteriorPredictive needs the draws of '${missing.name}'. Add it to 'record'.`);
  }

  const random = createRandom(seed, 'predictive');
  const leading = axis('draw', draws);
  const results = observed.map(({ axes }) => ({
    axes: [leading, ...axes],
    values: new Float64Array(draws * sizeOf(axes)),
  }));
  const simulation = simulator(variables, { held: unknowns.map(({ name }) => name), backend });
  try {
    for (let draw = 0; draw < draws; draw++) {
      const from = Math.floor((draw * total) / draws);
      const held = unknowns.map(({ name, axes }) => {
        const size = sizeOf(axes);
        return [name, samples.get(name).values.subarray(from * size, (from + 1) * size)];
      });
      const simulated = simulation.draw(random, Object.fromEntries(held));
      observed.forEach(({ name, axes }, k) =>
        results[k].values.set(simulated[name].values, draw * sizeOf(axes)),
      );
    }
  } finally {
    simulation.dispose();
  }
  return Object.fromEntries(observed.map(({ name }, k) => [name, results[k]]));
}
