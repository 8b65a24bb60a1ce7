import type { Operand } from '../../expression.js';
import { drawPoisson } from '../../random/counts.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { COUNT } from '../support.js';
import { logPoisson } from '../terms.js';

const family = defineDistribution({
  name: 'Poisson',
  parameters: { rate: 'nonnegative' },
  support: COUNT,
  logDensity: (x, { rate }) => logPoisson(x, rate),
  draw: (random, { rate }) => drawPoisson(random, rate),
});

export const Poisson = (rate: Operand): Distribution => family({ rate });
