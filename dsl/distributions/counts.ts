// What the families of counts along an axis have in common.
import { ModelError } from '../errors.js';
import type { Operand } from '../expression.js';
import type { Axis } from '../graph/axis.js';
import type { Family } from './family.js';
import { checkAxisOptions, someWeight } from './parameters.js';
import { SUM_TOLERANCE } from './support.js';

export interface CountsOptions {
  over: Axis;
  /** The sum of the counts. Without it the density is conditional on the value's own sum, and nothing can be drawn. */
  total?: Operand;
}

/** All of such a family but its density and generator. `weights` names its one parameter along the axis. */
export function countsAlong<Weights extends string>(
  name: string,
  weights: Weights,
  options: CountsOptions,
): Omit<Family<Weights, 'total'>, 'logDensity'> {
  checkAxisOptions(name, options, ['over'], ['total']);
  const { over } = options;
  type Own = Family<Weights, 'total'>;
  return {
    name,
    parameters: { [weights]: 'nonnegative' } as Own['parameters'],
    optional: { total: 'nonnegative' },
    eventAxes: [over],
    reads: { [weights]: [over] } as unknown as Own['reads'],
    support: ({ total }) => ({ kind: 'counts', over, total }),
    requires: (given) => [someWeight(weights, given[weights], over)],
    cannotDraw: ({ total }) => (total ? undefined : 'Say how many are counted, as in { over, total: 100 }.'),
  };
}

/** A total that can be shared out. One summed from percentages may be off by rounding. */
export function wholeTotal(name: string, total: number): number {
  const whole = Math.round(total);
  if (Math.abs(total - whole) <= SUM_TOLERANCE * total) return whole;
  throw new ModelError(
    `Cannot draw from ${name}: its total is ${total}, but must be a whole number. Round it.`,
  );
}
