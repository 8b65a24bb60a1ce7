import type { Operand } from '../../expression.js';
import { logMultiset, softplus } from '../../functions.js';
import { drawPoisson } from '../../random/counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkNames } from '../parameters.js';
import { COUNT } from '../support.js';

const NAME = 'GammaPoisson';

/**
 * The negative binomial by its gamma's shape and scale, which holds down to a shape of 0. Independent ones with one
 * scale are Dirichlet-multinomial given their sum. With `fractions`, values need not be whole, and x! is Γ(x + 1).
 * `logScale` is for scales that would overflow, as those that go with tiny shapes do.
 */
export function GammaPoisson(
  given: { shape: Operand; scale: Operand } | { shape: Operand; logScale: Operand },
  options: { fractions?: boolean } = {},
): Distribution {
  checkNames(NAME, options, ['fractions']);
  const shared = {
    name: NAME,
    recipe: [NAME, given, options],
    support: { ...COUNT, fractions: options.fractions },
  } as const;
  if ('logScale' in given) {
    const byLog: Family<'shape' | 'logScale'> = {
      ...shared,
      parameters: { shape: 'nonnegative', logScale: 'real' },
      logDensity: (x, { shape, logScale }) =>
        logMultiset(shape, x)
          .sub(x.mul(softplus(logScale.neg())))
          .sub(shape.mul(softplus(logScale))),
      draw: (random, { shape, logScale }) => drawPoisson(random, Math.exp(logScale + random.logGamma(shape))),
    };
    return createDistribution(byLog, given);
  }
  const family: Family<'shape' | 'scale'> = {
    ...shared,
    parameters: { shape: 'nonnegative', scale: 'positive' },
    logDensity: (x, { shape, scale }) =>
      logMultiset(shape, x).sub(x.mul(scale.reciprocal().log1p())).sub(shape.mul(scale.log1p())),
    draw: (random, { shape, scale }) => drawPoisson(random, scale * Math.exp(random.logGamma(shape))),
  };
  return createDistribution(family, given);
}
