// The kinetic energy: momenta, and the velocities that they give.
import { compile } from '../../../dsl/compile/program.js';
import { constant, input } from '../../../dsl/expression.js';
import { axis } from '../../../dsl/graph/axis.js';
import type { Random } from '../../../dsl/random/random.js';
import type { InverseMass } from '../../adaptation/inverse-mass.js';

export interface Metric {
  /** The inverse mass times a vector. */
  multiply(vector: Float64Array, out: Float64Array): void;
  drawMomentum(random: Random, out: Float64Array): void;
}

/** From this many multiplications, compiled code repays its compilation. */
const COMPILED_FROM = 1024;

/** out = S (I + Uᵀ W U) S x for diagonal S and W, with the directions as the rows of U. */
type Stretch = (scale: Float64Array, weights: Float64Array, x: Float64Array, out: Float64Array) => void;

function plainStretch(directions: Float64Array, size: number): Stretch {
  const scaled = new Float64Array(size);
  return (scale, weights, x, out) => {
    for (let i = 0; i < size; i++) out[i] = scaled[i] = scale[i] * x[i];
    for (let k = 0, row = 0; k < weights.length; k++, row += size) {
      let along = 0;
      for (let i = 0; i < size; i++) along += directions[row + i] * scaled[i];
      along *= weights[k];
      for (let i = 0; i < size; i++) out[i] += along * directions[row + i];
    }
    for (let i = 0; i < size; i++) out[i] *= scale[i];
  };
}

/** In float64 whatever the model's back end. */
function compiledStretch(directions: Float64Array, size: number): Stretch {
  const [direction, coordinate] = [axis('direction', directions.length / size), axis('coordinate', size)];
  const [rows, factors] = [constant([direction, coordinate], directions), input('scale', [coordinate])];
  const scaled = input('x', [coordinate]).mul(factors);
  const along = rows
    .mul(scaled)
    .sum(coordinate)
    .mul(input('weights', [direction]));
  const program = compile({ out: rows.mul(along).sum(direction).add(scaled).mul(factors) });
  const [scaleIn, weightsIn, xIn] = ['scale', 'weights', 'x'].map(program.input);
  const result = program.output('out');
  return (scale, weights, x, out) => {
    scaleIn.set(scale);
    weightsIn.set(weights);
    xIn.set(x);
    program.run();
    out.set(result);
  };
}

export function createMetric({ scale, directions, variances }: InverseMass): Metric {
  const size = scale.length;
  const stretch = (directions.length < COMPILED_FROM ? plainStretch : compiledStretch)(directions, size);
  const ones = new Float64Array(size).fill(1);
  const forVelocity = variances.map((variance) => variance - 1);
  const forMomentum = variances.map((variance) => 1 / Math.sqrt(variance) - 1);
  const diagonal = variances.length === 0;
  return {
    multiply(vector, out) {
      if (diagonal) for (let i = 0; i < size; i++) out[i] = scale[i] * scale[i] * vector[i];
      else stretch(scale, forVelocity, vector, out);
    },
    drawMomentum(random, out) {
      for (let i = 0; i < size; i++) out[i] = random.normal();
      if (!diagonal) stretch(ones, forMomentum, out, out);
      for (let i = 0; i < size; i++) out[i] /= scale[i];
    },
  };
}
