import { type Expr, expr, type Operand, select } from '../../expression.js';
import { keepPositive } from '../../random/range.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family, type PerParameter } from '../family.js';
import { checkNames } from '../parameters.js';

export interface HurdleExponentialParameters {
  /** The probability of a value above 0. */
  presence: Operand;
  /** The mean of the exponential, before it is truncated. */
  mean: Operand;
  /** Where the exponential is truncated. */
  upper?: Operand;
  /** A value below this counts as an absence. */
  detection?: Operand;
  /** Where the mean is under `below`, a present value has the density `density`, whatever `presence` is. */
  floor?: { below: Operand; density: Operand };
}

type Optional = 'upper' | 'detection' | 'floorBelow' | 'floorDensity';
type Parameters = PerParameter<Expr, 'presence' | 'mean', Optional>;

/** The integral of exp(−x / mean) over the support. */
const area = ({ mean, upper }: Parameters): Expr =>
  upper ? mean.mul(upper.neg().div(mean).expm1().neg()) : mean;

const exponent = (x: Expr, { mean }: Parameters): Expr => x.mul(expr(-1).div(mean));

function byCase(
  x: Expr,
  { mean, detection, floorBelow }: Parameters,
  { absent, floored, present }: { absent: Expr; floored: Expr | undefined; present: Expr },
): Expr {
  const seen = floorBelow && floored ? select(mean.lt(floorBelow), floored, present) : present;
  return select(detection ? x.lt(detection) : x.eq(0), absent, seen);
}

// The factors without x stay apart from those with it, so that the compiler can take them out of sums.
const family: Family<'presence' | 'mean', Optional> = {
  name: 'HurdleExponential',
  parameters: { presence: 'probability', mean: 'positive' },
  optional: { upper: 'positive', detection: 'positive', floorBelow: 'positive', floorDensity: 'nonnegative' },
  support: ({ upper }) => ({ kind: 'hurdle', upper }),
  logDensity: (x, given) =>
    byCase(x, given, {
      absent: given.presence.neg().log1p(),
      floored: given.floorDensity?.log(),
      present: given.presence.log().add(area(given).log().neg().add(exponent(x, given))),
    }),
  density: (x, given) =>
    byCase(x, given, {
      absent: expr(1).sub(given.presence),
      floored: given.floorDensity,
      present: given.presence.mul(area(given).reciprocal().mul(exponent(x, given).exp())),
    }),
  draw(random, { presence, mean, upper = Infinity }) {
    if (random.uniform() >= presence) return 0;
    return Math.min(keepPositive(-mean * Math.log1p(random.uniform() * Math.expm1(-upper / mean))), upper);
  },
};

/** With a floor, a mean that has underflowed to 0 still has a density. */
const withFloor: typeof family = { ...family, parameters: { ...family.parameters, mean: 'nonnegative' } };

/**
 * 0, or with probability `presence` a truncated exponential value (Holden et al. 2017, Eq. 12).
 * `detection` and `floor` change the density only, which is then no longer exactly normalised.
 */
export function HurdleExponential(given: HurdleExponentialParameters): Distribution {
  checkNames(family.name, given, ['presence', 'mean', 'upper', 'detection', 'floor'], ['presence', 'mean']);
  const { floor, ...rest } = given;
  if (floor === undefined) return createDistribution(family, rest);
  checkNames("HurdleExponential's floor", floor, ['below', 'density'], ['below', 'density']);
  return createDistribution(withFloor, { ...rest, floorBelow: floor.below, floorDensity: floor.density });
}
