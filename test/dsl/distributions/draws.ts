import { sizeOf } from '../../../dsl/graph/axis.js';
import { axis, createRandom, evaluate, input } from '../../../dsl/index.js';

/** Draws from a distribution with constant parameters, one after another. */
export function drawFrom(distribution, count, seed = 1) {
  const axes = [axis('draw', count), ...distribution.axes];
  const values = new Float64Array(sizeOf(axes));
  distribution.generator(axes, evaluate(distribution.parameters))(createRandom(seed), values);
  return values;
}

/** A formula's value at each of the points, which are numbers or lists along the distribution's event axis. */
export function atPoints(distribution, points, formula = distribution.logDensity) {
  const point = axis('point', points.length);
  const value = formula(input('x', [point, ...distribution.eventAxes]));
  return Array.from(evaluate({ value }, { inputs: { x: points } }).value.values);
}

export const inRows = (values, width) =>
  Array.from({ length: values.length / width }, (_, i) =>
    Array.from(values.subarray(i * width, (i + 1) * width)),
  );
