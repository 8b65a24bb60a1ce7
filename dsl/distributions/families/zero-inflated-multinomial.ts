import { type Operand, select } from '../../expression.js';
import { logSumExp } from '../../functions.js';
import { drawMultinomial } from '../../random/counts.js';
import { countsAlong, type CountsOptions, wholeTotal } from '../counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkNames } from '../parameters.js';
import { countTimes } from '../terms.js';

const NAME = 'ZeroInflatedMultinomial';

/**
 * Multinomial counts of the elements that are not `absent`, in proportion to their rates; the absent ones are 0
 * (Mukhopadhyay & Bhattacharya, equation 9). The rates are given as logarithms, since they may underflow.
 */
export function ZeroInflatedMultinomial(
  given: { logRates: Operand; absent: Operand },
  options: CountsOptions,
): Distribution {
  checkNames(NAME, given, ['logRates', 'absent'], ['logRates', 'absent']);
  const shared = countsAlong(NAME, 'logRates', options);
  const { over, total } = options;
  const family: Family<'logRates' | 'absent', 'total'> = {
    name: NAME,
    recipe: [NAME, given, { over, total }],
    parameters: { logRates: 'real', absent: 'count' },
    optional: shared.optional,
    eventAxes: [over],
    reads: { logRates: [over], absent: [over] },
    support: ({ total: sum }) => ({ kind: 'counts', over, total: sum }),
    cannotDraw: shared.cannotDraw,
    logDensity(x, { logRates, absent }) {
      const [logs, count] = [select(absent, -Infinity, logRates), x.sum(over)];
      // When all are absent the result is to be −∞, not ∞ − ∞.
      const logTotal = select(absent.min(over), 0, logSumExp(logs, over));
      const logOrders = count.add(1).lgamma().sub(x.add(1).lgamma().sum(over));
      return countTimes(x, logs.sub(logTotal)).sum(over).add(logOrders);
    },
    prepareDraw({ logRates, absent, total: sum }) {
      const weights = new Float64Array(over.size);
      return (random, out) => {
        const highest = logRates.reduce(
          (best, log, k) => (absent[k] ? best : Math.max(best, log)),
          -Infinity,
        );
        for (let k = 0; k < weights.length; k++) weights[k] = absent[k] ? 0 : Math.exp(logRates[k] - highest);
        if (highest > -Infinity) drawMultinomial(random, wholeTotal(NAME, sum![0]), weights, out);
        else out.fill(NaN);
      };
    },
  };
  return createDistribution(family, { ...given, total });
}
