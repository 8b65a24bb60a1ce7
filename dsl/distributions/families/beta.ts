import type { Operand } from '../../expression.js';
import { keepPositive } from '../../random/range.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { bySize, logLargeUnitGamma, logPower, logUnitGamma } from '../terms.js';

const BELOW_ONE = 1 - 2 ** -53;

const family = defineDistribution({
  name: 'Beta',
  parameters: { a: 'positive', b: 'positive' },
  support: { kind: 'real', lower: 0, upper: 1 },
  logDensity(x, { a, b }) {
    const [rest, sum] = [x.neg().add(1), a.add(b)];
    const logNormaliser = sum.lgamma().sub(a.lgamma()).sub(b.lgamma());
    return bySize(sum, {
      plain: logPower(x, a.sub(1))
        .add(logPower(rest, b.sub(1)))
        .add(logNormaliser),
      careful: () =>
        logUnitGamma(x.mul(sum), a)
          .add(logUnitGamma(rest.mul(sum), b))
          .add(sum.log().sub(logLargeUnitGamma(sum, sum))),
    });
  },
  draw(random, { a, b }) {
    const odds = Math.exp(random.logGamma(b) - random.logGamma(a));
    return Math.min(keepPositive(1 / (1 + odds)), BELOW_ONE);
  },
});

/** Its mean is a / (a + b). */
export const Beta = (a: Operand, b: Operand): Distribution => family({ a, b });
