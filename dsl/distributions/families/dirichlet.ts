import type { Operand } from '../../expression.js';
import type { Axis } from '../../graph/axis.js';
import { drawProportions } from '../../random/proportions.js';
import { keepPositive } from '../../random/range.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions } from '../parameters.js';
import { bySize, logLargeUnitGamma, logPower, logUnitGamma } from '../terms.js';

/** Proportions that sum to 1 along an axis. One number is the concentration of every element. */
export function Dirichlet(concentration: Operand, options: { over: Axis }): Distribution {
  checkAxisOptions('Dirichlet', options, ['over']);
  const { over } = options;
  const family: Family<'concentration'> = {
    name: 'Dirichlet',
    recipe: ['Dirichlet', concentration, { over }],
    parameters: { concentration: 'positive' },
    eventAxes: [over],
    reads: { concentration: [over] },
    support: { kind: 'simplex', over },
    logDensity(x, { concentration: alpha }) {
      const sum = alpha.sum(over);
      return bySize(sum, {
        plain: logPower(x, alpha.sub(1))
          .sum(over)
          .add(sum.lgamma().sub(alpha.lgamma().sum(over))),
        // Independent gamma values, given that they add up to `sum`.
        careful: () =>
          logUnitGamma(x.mul(sum), alpha)
            .sum(over)
            .add(
              sum
                .log()
                .mul(over.size - 1)
                .sub(logLargeUnitGamma(sum, sum)),
            ),
      });
    },
    prepareDraw:
      ({ concentration: alpha }) =>
      (random, out) => {
        drawProportions(random, alpha, out);
        for (let i = 0; i < out.length; i++) out[i] = keepPositive(out[i]);
      },
  };
  return createDistribution(family, { concentration });
}
