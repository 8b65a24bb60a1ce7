import { keepPositive } from '../../random/range.js';
import { defineDistribution } from '../define.js';
import { POSITIVE } from '../support.js';
import { bySize, logLargeUnitGamma } from '../terms.js';

/** The reciprocal of a gamma value whose rate is `scale`. */
export const InverseGamma = defineDistribution({
  name: 'InverseGamma',
  parameters: { shape: 'positive', scale: 'positive' },
  support: POSITIVE,
  logDensity: (x, { shape, scale }) =>
    bySize(shape, {
      plain: shape
        .mul(scale.log())
        .sub(shape.lgamma())
        .sub(shape.add(1).mul(x.log()).add(scale.div(x))),
      careful: () => logLargeUnitGamma(scale.div(x), shape).add(scale.log()).sub(x.log().mul(2)),
    }),
  draw: (random, { shape, scale }) =>
    keepPositive(
      shape < 1 ? Math.exp(Math.log(scale) - random.logGamma(shape)) : scale / random.gamma(shape),
    ),
});
