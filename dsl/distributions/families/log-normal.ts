import { keepPositive } from '../../random/range.js';
import { defineDistribution } from '../define.js';
import { POSITIVE } from '../support.js';
import { logGaussian } from '../terms.js';

/** A value whose log is normal, with mean `meanlog` and sd `sdlog`. */
export const LogNormal = defineDistribution({
  name: 'LogNormal',
  parameters: { meanlog: 'real', sdlog: 'positive' },
  support: POSITIVE,
  logDensity(x, { meanlog, sdlog }) {
    const log = x.log();
    return logGaussian(log.sub(meanlog), sdlog).sub(log);
  },
  draw: (random, { meanlog, sdlog }) => keepPositive(Math.exp(meanlog + sdlog * random.normal())),
});
