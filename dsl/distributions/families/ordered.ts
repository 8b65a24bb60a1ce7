import { ModelError } from '../../errors.js';
import { expr, type Operand } from '../../expression.js';
import { type Axis, hasAxis } from '../../graph/axis.js';
import { lgamma } from '../../graph/special.js';
import { constantValues } from '../constants.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions } from '../parameters.js';

/** How many unordered draws to try before giving up. */
const ATTEMPTS = 100_000;

const higher = (a: Operand | undefined, b: Operand | undefined): Operand | undefined =>
  a === undefined || b === undefined ? (a ?? b) : expr(a).maximum(b);

/**
 * Independent values of `base`, given that they increase along `over` from above `lower`. When `base` varies
 * along `over`, or `lower` is given, the density lacks the probability of that condition, a constant.
 */
export function Ordered(base: Distribution, options: { over: Axis; lower?: number }): Distribution {
  checkAxisOptions('Ordered', options, ['over'], ['lower']);
  const { over, lower } = options;
  const support = base?.support;
  if (support?.kind !== 'real' || support.upper !== undefined || base.eventAxes.length > 0) {
    throw new ModelError(
      'Ordered needs a distribution of one real number with no upper bound, such as Normal, Gamma or Flat.',
    );
  }
  if (lower !== undefined && !Number.isFinite(lower)) {
    throw new ModelError(
      "Ordered: 'lower' must be a finite number. For a variable bound, use Ordered(Flat({ lower }), …).",
    );
  }
  if (support.lower !== undefined && hasAxis(expr(support.lower).axes, over)) {
    throw new ModelError(
      `Ordered: the lower bound of ${base.name} cannot vary along '${over.name}'. Give one bound for all.`,
    );
  }
  const names = Object.keys(base.parameters);
  const varying = names.filter((name) => hasAxis(base.parameters[name].axes, over));
  const exchangeable = varying.length === 0;
  const normalised = exchangeable && lower === undefined;
  const moving = names.find((name) => !constantValues(base.parameters[name]));
  if (!normalised && moving !== undefined) {
    throw new ModelError(
      `Ordered: '${moving}' must be constant when ${base.name} varies along '${over.name}' or 'lower' is given, because the probability of the order depends on it and is not computed. Fix it, or add up positive steps instead.`,
    );
  }

  // Only one of the equally likely orders is kept. An improper base has no mass to make up.
  const logOrders = exchangeable && base.name !== 'Flat' ? lgamma(over.size + 1) : 0;
  const family: Family = {
    name: `Ordered${base.name}`,
    recipe: ['Ordered', base, { over, lower }],
    parameters: base.domains,
    eventAxes: [over],
    reads: Object.fromEntries(varying.map((name) => [name, [over]])),
    support(parameters) {
      const own = base.withParameters(parameters).support as typeof support;
      return { kind: 'ordered', over, lower: higher(own.lower, lower) };
    },
    logDensity: (x, parameters) =>
      base.withParameters(parameters).logDensityInside(x).sum(over).add(logOrders),
    cannotDraw: () =>
      base.hasGenerator ? undefined : `${base.name} has no generator. Order a distribution that has one.`,
    prepareDraw(arrays) {
      const tensors = names.map((name) => [
        name,
        { axes: varying.includes(name) ? [over] : [], values: arrays[name] },
      ]);
      const drawBase = base.generator([over], Object.fromEntries(tensors));
      return (random, out) => {
        for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
          drawBase(random, out);
          if (exchangeable) out.sort();
          if (out.every((value, i) => value > (i > 0 ? out[i - 1] : (lower ?? -Infinity)))) return;
        }
        throw new ModelError(
          `Cannot draw from ${family.name}: none of ${ATTEMPTS} tries was in order along '${over.name}'. Choose parameters that agree with the order and the bound.`,
        );
      };
    },
  };
  return createDistribution(family, base.parameters);
}
