import { ModelError } from '../../errors.js';
import { type Expr, expr, type Operand, select } from '../../expression.js';
import { constantValues } from '../constants.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family, familyOf } from '../family.js';

/** 0 with probability `inflation`, and otherwise a count from `base`, which may be 0 too. */
export function ZeroInflated(base: Distribution, inflation: Operand): Distribution {
  const { support } = base ?? {};
  const inner = familyOf(base ?? {});
  const fromZero =
    support?.kind === 'integer' && constantValues(expr(support.lower ?? -1))?.every((lower) => lower === 0);
  if (!inner || !fromZero || inner.eventAxes || inner.reads || 'inflation' in base.parameters) {
    throw new ModelError(
      'ZeroInflated needs a distribution of one count from 0 up, such as Poisson, Binomial or GammaPoisson.',
    );
  }
  const baseAt = (parameters: Readonly<Record<string, Expr>>): Distribution =>
    base.withParameters(
      Object.fromEntries(Object.keys(base.parameters).map((key) => [key, parameters[key]])),
    );
  const family: Family = {
    name: `ZeroInflated${base.name}`,
    recipe: ['ZeroInflated', base, inflation],
    parameters: { ...base.domains, inflation: 'probability' },
    support: (parameters) => baseAt(parameters).support,
    // Two terms, so that the compiler can take each over its own cells.
    logDensity(x, parameters) {
      const [counts, extra] = [baseAt(parameters), parameters.inflation];
      const ofZero = counts.logDensityInside(expr(0)).exp().mul(expr(1).sub(extra)).add(extra).log();
      const ofOther = counts.logDensityInside(x).add(extra.neg().log1p());
      return select(x.eq(0), ofZero, 0).add(select(x.eq(0), 0, ofOther));
    },
    draw:
      inner.draw &&
      ((random, parameters) =>
        random.uniform() < parameters.inflation ? 0 : inner.draw!(random, parameters)),
  };
  return createDistribution(family, { ...base.parameters, inflation });
}
