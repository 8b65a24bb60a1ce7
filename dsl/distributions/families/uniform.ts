import type { Operand } from '../../expression.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { boundsInOrder } from '../parameters.js';

const family: Family<'lower' | 'upper'> = {
  name: 'Uniform',
  parameters: { lower: 'real', upper: 'real' },
  support: ({ lower, upper }) => ({ kind: 'real', lower, upper }),
  requires: ({ lower, upper }) => [boundsInOrder(lower, upper)],
  logDensity: (_, { lower, upper }) => upper.sub(lower).log().neg(),
  density: (_, { lower, upper }) => upper.sub(lower).reciprocal(),
  draw: (random, { lower, upper }) =>
    lower < upper ? Math.min(lower + (upper - lower) * random.uniform(), upper) : NaN,
};

/** Both ends are in the support. */
export const Uniform = (lower: Operand, upper: Operand): Distribution =>
  createDistribution(family, { lower, upper });
