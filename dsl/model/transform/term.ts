import { ModelError } from '../../errors.js';
import { Expr, expr, type Operand } from '../../expression.js';
import { withoutAxes } from '../../graph/axis.js';
import { substitute } from '../../graph/rewrite.js';
import { dependsOn, independentAxes } from '../dependence.js';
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
  const replacements = Object.entries(at).map(([unknown, given]) => {
    const [variable, value] = [named('unknown', ofKind(random, 'sampled'), unknown), expr(given)];
    const apart = dependsOn(logDensity, [variable])
      ? independentAxes([logDensity], [variable])
      : variable.axes;
    const [tied] = withoutAxes(variable.axes, [...value.axes, ...apart]);
    if (!tied) return [variable.value.node, value.node] as const;
    if (withoutAxes(value.axes, variable.axes).length === 0)
      return [variable.value.node, value.broadcast(variable.axes).node] as const;
    throw new ModelError(
      `'${name}' ties the elements of '${unknown}' together along '${tied.name}', so they cannot be varied one at a time. Use each element alone there.`,
    );
  });
  return new Expr(substitute([logDensity.node], new Map(replacements))[0]);
}
