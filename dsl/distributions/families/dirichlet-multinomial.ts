import { type Operand, select } from '../../expression.js';
import { logMultiset } from '../../functions.js';
import { drawMultinomial } from '../../random/counts.js';
import { drawProportions } from '../../random/proportions.js';
import { countsAlong, type CountsOptions, wholeTotal } from '../counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';

/** Multinomial counts whose probabilities are Dirichlet. A concentration may be 0, and then so is its count. */
export function DirichletMultinomial(concentration: Operand, options: CountsOptions): Distribution {
  const shared = countsAlong('DirichletMultinomial', 'concentration', options);
  const { over, total } = options;
  const family: Family<'concentration', 'total'> = {
    ...shared,
    recipe: ['DirichletMultinomial', concentration, { over, total }],
    logDensity(x, { concentration: alpha }) {
      // When every concentration underflows the result is to be −∞, not ∞ − ∞.
      const sum = alpha.sum(over);
      return logMultiset(alpha, x)
        .sum(over)
        .sub(logMultiset(select(sum.eq(0), 1, sum), x.sum(over)));
    },
    prepareDraw(given) {
      const proportions = new Float64Array(over.size);
      return (random, out) => {
        drawProportions(random, given.concentration, proportions);
        drawMultinomial(random, wholeTotal(shared.name, given.total![0]), proportions, out);
      };
    },
  };
  return createDistribution(family, { concentration, total });
}
