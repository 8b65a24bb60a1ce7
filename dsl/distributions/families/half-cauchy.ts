import type { Operand } from '../../expression.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { NONNEGATIVE } from '../support.js';
import { log1pSquare } from '../terms.js';

const family = defineDistribution({
  name: 'HalfCauchy',
  parameters: { scale: 'positive' },
  support: NONNEGATIVE,
  logDensity: (x, { scale }) =>
    scale
      .mul(Math.PI / 2)
      .log()
      .neg()
      .sub(log1pSquare(x.div(scale))),
  draw: (random, { scale }) => scale * Math.tan((Math.PI / 2) * random.uniform()),
});

/** The size of a Cauchy value with location 0. */
export const HalfCauchy = (scale: Operand): Distribution => family({ scale });
