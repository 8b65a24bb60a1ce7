import { drawGeneralisedInverseGaussian } from '../../random/generalised-inverse-gaussian.js';
import { logBesselK } from '../bessel.js';
import { defineDistribution } from '../define.js';
import { POSITIVE } from '../support.js';

/** Density in proportion to x^(p − 1) exp(−(a x + b / x) / 2). */
export const GeneralisedInverseGaussian = defineDistribution({
  name: 'GeneralisedInverseGaussian',
  parameters: { p: 'real', a: 'positive', b: 'positive' },
  support: POSITIVE,
  logDensity(x, { p, a, b }) {
    const logNormaliser = p
      .mul(a.div(b).log())
      .mul(0.5)
      .sub(logBesselK(p, a.mul(b).sqrt()))
      .sub(Math.LN2);
    return p
      .sub(1)
      .mul(x.log())
      .sub(a.mul(x).add(b.div(x)).mul(0.5))
      .add(logNormaliser);
  },
  draw: (random, { p, a, b }) => drawGeneralisedInverseGaussian(random, p, a, b),
});
