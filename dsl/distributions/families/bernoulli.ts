import { expr, type Operand, select } from '../../expression.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';

const family = defineDistribution({
  name: 'Bernoulli',
  parameters: { probability: 'probability' },
  support: { kind: 'integer', lower: 0, upper: 1 },
  logDensity: (x, { probability }) => select(x.eq(0), probability.neg().log1p(), probability.log()),
  density: (x, { probability }) => select(x.eq(0), expr(1).sub(probability), probability),
  draw: (random, { probability }) => Number(random.uniform() < probability),
});

/** 1 with the given probability, else 0. */
export const Bernoulli = (probability: Operand): Distribution => family({ probability });
