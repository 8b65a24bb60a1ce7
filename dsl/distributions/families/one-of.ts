import { ModelError } from '../../errors.js';
import { constant, type Expr, expr, select } from '../../expression.js';
import { freshAxis } from '../../graph/axis.js';
import { drawIndex } from '../../random/counts.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkParameter, checkRequirement, someWeight } from '../parameters.js';

function checkValues(values: readonly number[]): void {
  if (values.length === 0) throw new ModelError('OneOf needs a list of numbers, such as OneOf([1, 2, 5]).');
  const seen = new Set<number>();
  values.forEach((value, i) => {
    const shown = `OneOf: values[${i + 1}] is ${typeof value === 'string' ? JSON.stringify(value) : String(value)}`;
    if (!Number.isFinite(value)) throw new ModelError(`${shown}, but must be a finite number.`);
    if (seen.has(value)) throw new ModelError(`${shown}, as is an earlier one. List each value once.`);
    seen.add(value);
  });
}

/** One of the listed numbers: each as likely, or in proportion to its weight. */
export function OneOf(list: ArrayLike<number>, weights?: ArrayLike<number>): Distribution {
  const values = Array.from(list ?? []);
  checkValues(values);
  const uniform: Family<never> = {
    name: 'OneOf',
    recipe: ['OneOf', values],
    parameters: {},
    support: { kind: 'finite', values },
    logDensity: () => expr(-Math.log(values.length)),
    density: () => expr(1 / values.length),
    draw: (random) => values[random.integer(values.length)],
  };
  if (weights === undefined) return createDistribution(uniform, {});
  if (weights?.length !== values.length) {
    throw new ModelError(
      `OneOf has ${values.length} values, so its weights must be a list of as many numbers.`,
    );
  }

  const choice = freshAxis('choice', values.length);
  const shares = Array.from(weights);
  const weight = checkParameter('OneOf', 'weights', 'nonnegative', constant([choice], shares));
  checkRequirement('OneOf', {
    ...someWeight('weights', weight, choice),
    must: 'be above 0. Give some value a positive weight.',
  });
  const density = (x: Expr): Expr =>
    select(x.eq(constant([choice], values)), weight.div(weight.sum()), 0).sum(choice);
  return createDistribution<never>(
    {
      ...uniform,
      recipe: ['OneOf', values, shares],
      density,
      logDensity: (x) => density(x).log(),
      draw: (random) => values[drawIndex(random, shares)],
    },
    {},
  );
}
