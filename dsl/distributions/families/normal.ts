import type { Operand } from '../../expression.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { REAL } from '../support.js';
import { logGaussian } from '../terms.js';

const family = defineDistribution({
  name: 'Normal',
  parameters: { mean: 'real', sd: 'positive' },
  support: REAL,
  logDensity: (x, { mean, sd }) => logGaussian(x.sub(mean), sd),
  draw: (random, { mean, sd }) => mean + sd * random.normal(),
});

export const Normal = (mean: Operand, sd: Operand): Distribution => family({ mean, sd });
