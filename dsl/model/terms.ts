// The joint log density, as one term per variable.
import { inSupport } from '../distributions/support.js';
import { type Expr, expr } from '../expression.js';
import { inputsOf } from '../graph/traverse.js';
import type { Variable } from './variable.js';

export interface Term {
  readonly variable: Variable;
  /** The log density of each draw. */
  readonly logDensity: Expr;
}

export const isKnown = (value: Expr): boolean => inputsOf([value.node]).length === 0;

/**
 * The terms of the joint density. Data are checked against a fixed support when they are declared, so only a
 * support that moves is tested here. `trusted` names sampled variables that the caller keeps in their supports.
 */
export function termsOf(variables: readonly Variable[], trusted: readonly string[] = []): Term[] {
  return variables.flatMap((variable): Term[] => {
    if (variable.kind === 'factor') return [{ variable, logDensity: variable.value }];
    if (variable.kind !== 'sampled' && variable.kind !== 'observed') return [];
    const { name, distribution, value } = variable;
    const inside = trusted.includes(name) || isKnown(inSupport(distribution.support, value));
    return [
      {
        variable,
        logDensity: inside ? distribution.logDensityInside(value) : distribution.logDensity(value),
      },
    ];
  });
}

export const sumOf = (parts: readonly Expr[]): Expr => parts.reduce((sum, part) => sum.add(part), expr(0));
