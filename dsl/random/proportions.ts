import type { Random } from './random.js';

/**
 * A Dirichlet draw: gamma draws over their sum. They are scaled on the log scale, since with small
 * concentrations all of them may underflow. A concentration of 0 gives 0.
 */
export function drawProportions(random: Random, concentration: Float64Array, out: Float64Array): void {
  let peak = -Infinity;
  for (let i = 0; i < out.length; i++) {
    out[i] = random.logGamma(concentration[i]);
    peak = Math.max(peak, out[i]);
  }
  let sum = 0;
  for (let i = 0; i < out.length; i++) sum += out[i] = Math.exp(out[i] - peak);
  for (let i = 0; i < out.length; i++) out[i] /= sum;
}
