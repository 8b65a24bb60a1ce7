// For each continuous support, a map onto it from free real numbers. Samplers never see a constraint.
import type { Support } from '../../dsl/distributions/distribution.js';
import { ModelError } from '../../dsl/errors.js';
import { constant, type Expr, expr, positions, scan, select } from '../../dsl/expression.js';
import { logistic, logSumExp, softplus } from '../../dsl/functions.js';
import { type Axis, freshAxis } from '../../dsl/graph/axis.js';

export interface Bijection {
  /** The axes of the free numbers. */
  readonly axes: readonly Axis[];
  /** The value, and terms that add up to the log Jacobian, apart from a constant. */
  constrain(free: Expr): { value: Expr; logJacobian?: Expr };
  release(value: Expr): Expr;
}

export const identity = (axes: readonly Axis[]): Bijection => ({
  axes,
  constrain: (value) => ({ value }),
  release: (value) => value,
});

/** The log of a distance, which is finite also for a value on its bound. */
const logGap = (gap: Expr): Expr => gap.maximum(1e-300).log();

function real({ lower, upper }: Extract<Support, { kind: 'real' }>, axes: readonly Axis[]): Bijection {
  if (lower !== undefined && upper !== undefined) {
    const width = expr(upper).sub(lower);
    return {
      axes,
      constrain: (free) => ({
        value: logistic(free).mul(width).add(lower).minimum(upper),
        logJacobian: width.log().add(free).sub(softplus(free).mul(2)),
      }),
      release: (value) => logGap(value.sub(lower)).sub(logGap(expr(upper).sub(value))),
    };
  }
  const [bound, side] = lower !== undefined ? [lower, 1] : [upper, -1];
  if (bound === undefined) return identity(axes);
  return {
    axes,
    constrain: (free) => ({ value: free.exp().mul(side).add(bound), logJacobian: free }),
    release: (value) => logGap(value.sub(bound).mul(side)),
  };
}

/** The logs of the steps. Without a lower bound the first value is free as it is. */
function ordered({ over, lower }: Extract<Support, { kind: 'ordered' }>, axes: readonly Axis[]): Bijection {
  const isStep = lower === undefined ? positions(over).gt(0) : expr(1);
  return {
    axes,
    constrain(free) {
      const step = select(isStep, free.exp(), free);
      return {
        value: scan(over, lower ?? 0, (last) => last.add(step)),
        logJacobian: select(isStep, free, 0),
      };
    },
    release: (value) => select(isStep, logGap(value.sub(value.shift(over, 1, lower ?? 0))), value),
  };
}

/** Isometric log ratios: a reflection takes the K − 1 free numbers to K logs that sum to 0. No element is special. */
function simplex({ over }: Extract<Support, { kind: 'simplex' }>, axes: readonly Axis[]): Bijection {
  const [count, root] = [over.size, Math.sqrt(over.size)];
  if (count < 2)
    throw new ModelError(
      `A simplex along '${over.name}' has one element, which is always 1. Use the number 1.`,
    );
  const inner = freshAxis(over.name, count - 1);
  const source = constant(
    [over],
    Array.from({ length: count }, (_, k) => Math.min(k, count - 2)),
  );
  return {
    axes: axes.map((each) => (each.name === over.name ? inner : each)),
    constrain(free) {
      const total = free.sum(inner);
      const logs = select(
        positions(over).lt(count - 1),
        free.at(inner, source).sub(total.div(count - root)),
        total.div(root),
      );
      const logValue = logs.sub(logSumExp(logs, over));
      return { value: logValue.exp(), logJacobian: logValue };
    },
    release(value) {
      const logs = logGap(value).sub(logGap(value).mean(over));
      return logs.at(over, positions(inner)).add(logs.at(over, count - 1).div(root - 1));
    },
  };
}

/** Undefined for a support that is not continuous. */
export function bijectionOnto(support: Support, axes: readonly Axis[]): Bijection | undefined {
  if (support.kind === 'real') return real(support, axes);
  if (support.kind === 'ordered') return ordered(support, axes);
  return support.kind === 'simplex' ? simplex(support, axes) : undefined;
}
