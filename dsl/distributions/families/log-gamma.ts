import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { REAL } from '../support.js';
import { type GammaParameters, shapeAndRate } from './gamma.js';

const family = defineDistribution({
  name: 'LogGamma',
  parameters: { shape: 'positive', rate: 'positive' },
  support: REAL,
  logDensity: (x, { shape, rate }) => shape.mul(x.add(rate.log())).sub(rate.mul(x.exp())).sub(shape.lgamma()),
  draw: (random, { shape, rate }) => random.logGamma(shape) - Math.log(rate),
});

/** The logarithm of a gamma variable, which a shape far below 1 would make underflow. */
export const LogGamma = (given: GammaParameters): Distribution => family(shapeAndRate('LogGamma', given));
