import type { Operand } from '../../expression.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { NONNEGATIVE } from '../support.js';
import { logGaussian } from '../terms.js';

const family = defineDistribution({
  name: 'HalfNormal',
  parameters: { scale: 'positive' },
  support: NONNEGATIVE,
  logDensity: (x, { scale }) => logGaussian(x, scale).add(Math.LN2),
  draw: (random, { scale }) => scale * Math.abs(random.normal()),
});

/** The size of a normal value with mean 0 and sd `scale`. */
export const HalfNormal = (scale: Operand): Distribution => family({ scale });
