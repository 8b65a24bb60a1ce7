import type { Operand } from '../../expression.js';
import { drawMultinomial } from '../../random/counts.js';
import { countsAlong, type CountsOptions, wholeTotal } from '../counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { bySize, countTimes, logPoisson } from '../terms.js';

/** Counts along an axis. The probabilities are divided by their sum along it. */
export function Multinomial(probabilities: Operand, options: CountsOptions): Distribution {
  const shared = countsAlong('Multinomial', 'probabilities', options);
  const { over, total } = options;
  const family: Family<'probabilities', 'total'> = {
    ...shared,
    recipe: ['Multinomial', probabilities, { over, total }],
    logDensity(x, { probabilities: weights }) {
      const [count, sum] = [x.sum(over), weights.sum(over)];
      const logOrders = count.add(1).lgamma().sub(x.add(1).lgamma().sum(over));
      return bySize(count, {
        plain: countTimes(x, weights.log()).sum(over).sub(count.mul(sum.log())).add(logOrders),
        careful: () =>
          logPoisson(x, weights.mul(count.div(sum)))
            .sum(over)
            .sub(logPoisson(count, count)),
      });
    },
    prepareDraw: (given) => (random, out) =>
      drawMultinomial(random, wholeTotal(shared.name, given.total![0]), given.probabilities, out),
  };
  return createDistribution(family, { probabilities, total });
}
