import { Expr, expr, type Operand } from '../../expression.js';
import { substitute } from '../../graph/rewrite.js';
import { type Model, named } from '../model.js';
import { termsOf } from '../terms.js';
import { ofKind } from '../variable.js';

/**
 * One variable's term of the joint density, with a log density for each draw. `at` puts expressions in the place of
 * unknowns, and they may be on axes of their own: a grid of values gives a whole likelihood curve.
 */
export function logDensityOf(model: Model, name: string, at: Readonly<Record<string, Operand>> = {}): Expr {
  const random = ofKind(model.variables, 'sampled', 'observed', 'factor');
  const [{ logDensity }] = termsOf([named('unknown, observed variable or factor', random, name)]);
  const replacements = Object.entries(at).map(
    ([unknown, value]) =>
      [named('unknown', ofKind(random, 'sampled'), unknown).value.node, expr(value).node] as const,
  );
  return new Expr(substitute([logDensity.node], new Map(replacements))[0]);
}
