import type { Expr, Operand } from '../../expression.js';
import type { Axis } from '../../graph/axis.js';
import { drawIndex } from '../../random/counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions, someWeight } from '../parameters.js';

/** An index of `over`, from 0. The probabilities are divided by their sum along that axis. */
export function Categorical(probabilities: Operand, options: { over: Axis }): Distribution {
  checkAxisOptions('Categorical', options, ['over']);
  const { over } = options;
  // Detached, a constant index off the axis is clamped and not refused, so that its log density can be −∞.
  const pick = (values: Expr, x: Expr): Expr => values.at(over, x.detach());
  const family: Family<'probabilities'> = {
    name: 'Categorical',
    recipe: ['Categorical', probabilities, { over }],
    parameters: { probabilities: 'nonnegative' },
    reads: { probabilities: [over] },
    support: { kind: 'integer', lower: 0, upper: over.size - 1 },
    requires: ({ probabilities: weights }) => [someWeight('probabilities', weights, over)],
    logDensity: (x, { probabilities: weights }) => pick(weights, x).div(weights.sum(over)).log(),
    density: (x, { probabilities: weights }) => pick(weights, x).div(weights.sum(over)),
    prepareDraw:
      ({ probabilities: weights }) =>
      (random, out) => {
        out[0] = drawIndex(random, weights);
      },
  };
  return createDistribution(family, { probabilities });
}
