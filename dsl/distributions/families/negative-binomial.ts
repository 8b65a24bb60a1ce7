import { logMultiset } from '../../functions.js';
import { drawPoisson } from '../../random/counts.js';
import { defineDistribution } from '../define.js';
import { COUNT } from '../support.js';
import { countTimes } from '../terms.js';

/** A Poisson count whose rate is gamma with shape `size`. Its variance is mean + mean² / size. */
export const NegativeBinomial = defineDistribution({
  name: 'NegativeBinomial',
  parameters: { size: 'positive', mean: 'nonnegative' },
  support: COUNT,
  logDensity: (x, { size, mean }) =>
    logMultiset(size, x)
      .sub(countTimes(x, size.div(mean).log1p()))
      .sub(size.mul(mean.div(size).log1p())),
  draw: (random, { size, mean }) =>
    drawPoisson(random, mean * Math.exp(random.logGamma(size) - Math.log(size))),
});
