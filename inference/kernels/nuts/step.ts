import { ModelError } from '../../../dsl/errors.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import { inputsOf } from '../../../dsl/graph/traverse.js';
import { METRICS, type MetricName, MOST_DENSE } from '../../adaptation/inverse-mass.js';
import { bijectionOnto } from '../../conditional/bijections.js';
import { blockOf, unknowns } from '../../conditional/block.js';
import { readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { gradientCost } from './cost.js';
import type { NutsSpec } from './kernel.js';

export interface NutsOptions extends StepOptions {
  /** The mean acceptance that the step size is tuned to. Default: 0.8, raised if the warm-up meets divergences. */
  readonly targetAcceptance?: number;
  /** A trajectory has fewer than 2^maxDepth steps. Default: 10. */
  readonly maxDepth?: number;
  /** The form of the mass matrix. Default: `auto`, which corrects as many correlations as repay their cost. */
  readonly metric?: MetricName;
}

const MOST_DEPTH = 30;

function refuse(option: string, value: unknown, wanted: string): never {
  const shown = typeof value === 'string' ? `'${value}'` : String(value);
  throw new ModelError(`nuts: '${option}' is ${shown}, but must be ${wanted}.`);
}

/** The No-U-Turn sampler, which moves continuous variables together along their gradient. */
export function nuts(...given: [...string[], NutsOptions] | string[]): Step {
  const { variables, options } = readArguments<NutsOptions>('nuts', given, [
    'targetAcceptance',
    'maxDepth',
    'metric',
  ]);
  const { targetAcceptance, maxDepth = 10, metric = 'auto', repeat, reason } = options;
  const isFraction = typeof targetAcceptance === 'number' && targetAcceptance > 0 && targetAcceptance < 1;
  if (targetAcceptance !== undefined && !isFraction)
    refuse('targetAcceptance', targetAcceptance, 'a number between 0 and 1, such as 0.9');
  if (!Number.isInteger(maxDepth) || maxDepth < 1 || maxDepth > MOST_DEPTH)
    refuse('maxDepth', maxDepth, `a whole number from 1 to ${MOST_DEPTH}`);
  if (!METRICS.includes(metric)) refuse('metric', metric, `one of: ${METRICS.join(', ')}`);

  return {
    kernel: 'nuts',
    variables,
    reason,
    prepare(model) {
      for (const { name, axes, distribution } of unknowns(model, variables)) {
        if (bijectionOnto(distribution.support, axes)) continue;
        throw new ModelError(
          `nuts cannot move '${name}', which is discrete and so has no gradient. Give it a step of its own, gibbs('${name}') or metropolis('${name}'), or sum it out of the model.`,
        );
      }
      const block = blockOf(model, variables);
      const dimension = block.members.reduce((size, { free }) => size + sizeOf(free.axes), 0);
      if (metric === 'dense' && dimension > MOST_DENSE) {
        throw new ModelError(
          `nuts: a dense metric takes at most ${MOST_DENSE} unknowns, but there are ${dimension}. Use metric: 'low-rank'.`,
        );
      }
      const conditional = inputsOf(block.terms.map(({ node }) => node)).some(
        ({ name }) => !name.startsWith('#free '),
      );
      const cost = gradientCost(block);
      const spec: NutsSpec = { block, targetAcceptance, maxDepth, metric, cost, conditional };
      return [{ kernel: 'nuts', variables, spec, repeat }];
    },
  };
}
