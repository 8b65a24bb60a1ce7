import { HALF_LOG_TWO_PI } from '../../graph/special.js';
import { keepPositive } from '../../random/range.js';
import { defineDistribution } from '../define.js';
import { POSITIVE } from '../support.js';

/** Its variance is mean³ / shape. */
export const InverseGaussian = defineDistribution({
  name: 'InverseGaussian',
  parameters: { mean: 'positive', shape: 'positive' },
  support: POSITIVE,
  logDensity(x, { mean, shape }) {
    const exponent = x.sub(mean).div(mean).square().div(x).mul(shape.mul(-0.5));
    return exponent.sub(x.log().mul(1.5)).add(shape.log().mul(0.5).sub(HALF_LOG_TWO_PI));
  },
  // Michael, Schucany & Haas (1976), with the two roots written as mean / ratio and mean × ratio.
  draw(random, { mean, shape }) {
    const w = (mean * random.normal() ** 2) / (2 * shape);
    const ratio = 1 + w + Math.sqrt(w) * Math.sqrt(w + 2);
    return keepPositive(random.uniform() * (ratio + 1) < 1 ? mean * ratio : mean / ratio);
  },
});
