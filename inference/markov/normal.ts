// The normal distribution whose precision is tridiagonal.
import type { Distribution } from '../../dsl/distributions/distribution.js';
import { createDistribution, type Family } from '../../dsl/distributions/family.js';
import { REAL } from '../../dsl/distributions/support.js';
import { type Expr, positions, scan, select } from '../../dsl/expression.js';
import type { Axis } from '../../dsl/graph/axis.js';
import { HALF_LOG_TWO_PI } from '../../dsl/graph/special.js';

/**
 * The log density Σ linear[t] x[t] − own[t] x[t]² / 2 − link[t] (x[t] − x[t − 1])² / 2, with link[0] = 0.
 * Held like this, and not as a diagonal, a step of tiny variance does not round away what the data say.
 */
export type Potentials<Value = Expr> = Readonly<Record<'linear' | 'own' | 'link', Value>>;

/** The log of the integral of that density's exponential over x, by a forward (information) filter. */
export function logIntegral({ linear, own, link }: Potentials, over: Axis): Expr {
  const first = positions(over).eq(0);
  const [precision, shift] = scan(over, [1, 0], ([lastPrecision, lastShift]) => {
    const passed = select(first, 0, link.div(lastPrecision.add(link)));
    return [own.add(passed.mul(lastPrecision)), linear.add(passed.mul(lastShift))];
  });
  const pivot = precision.add(link.shift(over, -1, 0));
  return shift.square().div(pivot).sub(pivot.log()).mul(0.5).add(HALF_LOG_TWO_PI).sum(over);
}

export function TridiagonalNormal(potentials: Potentials, { over }: { over: Axis }): Distribution {
  const family: Family<keyof Potentials> = {
    name: 'TridiagonalNormal',
    recipe: ['TridiagonalNormal', { ...potentials }, { over }],
    parameters: { linear: 'real', own: 'real', link: 'real' },
    eventAxes: [over],
    reads: { linear: [over], own: [over], link: [over] },
    support: REAL,
    logDensity(x, given) {
      const squares = given.own.mul(x.square()).add(given.link.mul(x.sub(x.shift(over, 1, 0)).square()));
      return given.linear.mul(x).sub(squares.mul(0.5)).sum(over).sub(logIntegral(given, over));
    },
    // Filters forwards and samples backwards. An improper chain ends on a pivot of 0, and gives no finite draw.
    prepareDraw({ linear, own, link }) {
      const last = over.size - 1;
      const [variance, shift] = [new Float64Array(over.size), new Float64Array(over.size)];
      return (random, out) => {
        let precision = own[0];
        shift[0] = linear[0];
        for (let t = 0; t < last; t++) {
          variance[t] = 1 / (precision + link[t + 1]);
          const passed = link[t + 1] * variance[t];
          precision = own[t + 1] + passed * precision;
          shift[t + 1] = linear[t + 1] + passed * shift[t];
        }
        out[last] = shift[last] / precision + random.normal() / Math.sqrt(precision);
        for (let t = last - 1; t >= 0; t--)
          out[t] =
            (shift[t] + link[t + 1] * out[t + 1]) * variance[t] + Math.sqrt(variance[t]) * random.normal();
      };
    },
  };
  return createDistribution(family, potentials);
}
