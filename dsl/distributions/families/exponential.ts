import type { Operand } from '../../expression.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { checkNames, checkParameter, chosenName } from '../parameters.js';
import { NONNEGATIVE } from '../support.js';

const family = defineDistribution({
  name: 'Exponential',
  parameters: { rate: 'positive' },
  support: NONNEGATIVE,
  logDensity: (x, { rate }) => rate.log().sub(rate.mul(x)),
  draw: (random, { rate }) => random.exponential() / rate,
});

/** Given by its rate, or by its mean, 1 / rate. */
export function Exponential(
  given: { rate: Operand; mean?: never } | { mean: Operand; rate?: never },
): Distribution {
  checkNames('Exponential', given, ['rate', 'mean']);
  const form = chosenName('Exponential', given, ['rate', 'mean']);
  const value = checkParameter('Exponential', form, 'positive', given[form]!);
  return family({ rate: form === 'rate' ? value : value.reciprocal() });
}
