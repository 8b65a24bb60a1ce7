import { logMultiset } from '../../functions.js';
import { keepPositive } from '../../random/range.js';
import { defineDistribution } from '../define.js';
import { REAL } from '../support.js';
import { log1pSquare } from '../terms.js';

/** Student's t with `df` degrees of freedom, shifted and scaled. */
export const StudentT = defineDistribution({
  name: 'StudentT',
  parameters: { df: 'positive', location: 'real', scale: 'positive' },
  support: REAL,
  logDensity(x, { df, location, scale }) {
    const width = scale.mul(df.sqrt());
    // Γ((df + 1)/2) / (Γ(df/2) √π) is half a multiset coefficient, which does not cancel at large df.
    const logNormaliser = logMultiset(df.mul(0.5), 0.5).sub(width.mul(2).log());
    return log1pSquare(x.sub(location).div(width)).mul(df.add(1).mul(-0.5)).add(logNormaliser);
  },
  draw(random, { df, location, scale }) {
    const z = random.normal();
    const spread = scale * Math.sqrt(df / 2) * Math.exp(-0.5 * random.logGamma(df / 2));
    return location + Math.sign(z) * keepPositive(Math.abs(z) * spread);
  },
});
