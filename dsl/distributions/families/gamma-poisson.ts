import type { Operand } from '../../expression.js';
import { logMultiset } from '../../functions.js';
import { drawPoisson } from '../../random/counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkNames } from '../parameters.js';
import { COUNT } from '../support.js';

const NAME = 'GammaPoisson';

/**
 * The negative binomial by its gamma's shape and scale, which holds down to a shape of 0. Independent ones with one
 * scale are Dirichlet-multinomial given their sum. With `fractions`, values need not be whole, and x! is Γ(x + 1).
 */
export function GammaPoisson(
  given: { shape: Operand; scale: Operand },
  options: { fractions?: boolean } = {},
): Distribution {
  checkNames(NAME, options, ['fractions']);
  const family: Family<'shape' | 'scale'> = {
    name: NAME,
    recipe: [NAME, given, options],
    parameters: { shape: 'nonnegative', scale: 'positive' },
    support: { ...COUNT, fractions: options.fractions },
    logDensity: (x, { shape, scale }) =>
      logMultiset(shape, x).sub(x.mul(scale.reciprocal().log1p())).sub(shape.mul(scale.log1p())),
    draw: (random, { shape, scale }) => drawPoisson(random, scale * Math.exp(random.logGamma(shape))),
  };
  return createDistribution(family, given);
}
