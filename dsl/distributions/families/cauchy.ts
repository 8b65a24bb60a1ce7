import type { Operand } from '../../expression.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { REAL } from '../support.js';
import { log1pSquare } from '../terms.js';

const family = defineDistribution({
  name: 'Cauchy',
  parameters: { location: 'real', scale: 'positive' },
  support: REAL,
  logDensity: (x, { location, scale }) =>
    scale
      .mul(Math.PI)
      .log()
      .neg()
      .sub(log1pSquare(x.sub(location).div(scale))),
  draw: (random, { location, scale }) => location + scale * Math.tan(Math.PI * (random.uniform() - 0.5)),
});

export const Cauchy = (location: Operand, scale: Operand): Distribution => family({ location, scale });
