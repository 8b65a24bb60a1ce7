import type { Operand } from '../../expression.js';
import { keepPositive } from '../../random/range.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { checkNames, checkParameter, chosenName } from '../parameters.js';
import { POSITIVE } from '../support.js';
import { bySize, logLargeUnitGamma } from '../terms.js';

const family = defineDistribution({
  name: 'Gamma',
  parameters: { shape: 'positive', rate: 'positive' },
  support: POSITIVE,
  logDensity: (x, { shape, rate }) =>
    bySize(shape, {
      plain: shape.sub(1).mul(x.log()).sub(rate.mul(x)).add(shape.mul(rate.log()).sub(shape.lgamma())),
      careful: () => logLargeUnitGamma(x.mul(rate), shape).add(rate.log()),
    }),
  draw: (random, { shape, rate }) =>
    keepPositive(shape < 1 ? Math.exp(random.logGamma(shape) - Math.log(rate)) : random.gamma(shape) / rate),
});

export type GammaParameters = { shape: Operand } & (
  { rate: Operand; scale?: never } | { scale: Operand; rate?: never }
);

export function shapeAndRate(name: string, given: GammaParameters): { shape: Operand; rate: Operand } {
  checkNames(name, given, ['shape', 'rate', 'scale'], ['shape']);
  const form = chosenName(name, given, ['rate', 'scale']);
  const value = checkParameter(name, form, 'positive', given[form]!);
  return { shape: given.shape, rate: form === 'rate' ? value : value.reciprocal() };
}

/** Its mean is shape / rate, or shape × scale. */
export const Gamma = (given: GammaParameters): Distribution => family(shapeAndRate('Gamma', given));
