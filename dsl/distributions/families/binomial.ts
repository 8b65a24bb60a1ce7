import { expr, type Operand } from '../../expression.js';
import { logMultiset } from '../../functions.js';
import { drawBinomial } from '../../random/counts.js';
import { defineDistribution } from '../define.js';
import type { Distribution } from '../distribution.js';
import { bySize, countTimes, logPoisson } from '../terms.js';

const family = defineDistribution({
  name: 'Binomial',
  parameters: { trials: 'count', probability: 'probability' },
  support: ({ trials }) => ({ kind: 'integer', lower: 0, upper: trials }),
  logDensity(x, { trials, probability }) {
    const failures = trials.sub(x);
    const logChoices = logMultiset(failures.add(1), x);
    return bySize(trials, {
      plain: countTimes(x, probability.log())
        .add(countTimes(failures, probability.neg().log1p()))
        .add(logChoices),
      careful: () =>
        logPoisson(x, trials.mul(probability))
          .add(logPoisson(failures, trials.mul(expr(1).sub(probability))))
          .sub(logPoisson(trials, trials)),
    });
  },
  draw: (random, { trials, probability }) => drawBinomial(random, trials, probability),
});

/** The number of successes in independent trials. */
export const Binomial = (trials: Operand, probability: Operand): Distribution =>
  family({ trials, probability });
