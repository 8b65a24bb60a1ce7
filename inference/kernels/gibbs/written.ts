// A conditional that the user writes.
import type { Distribution } from '../../../dsl/distributions/distribution.js';
import { ModelError } from '../../../dsl/errors.js';
import type { Expr } from '../../../dsl/expression.js';
import { describeAxes, unionAxes, withoutAxes } from '../../../dsl/graph/axis.js';
import { checkOwnInputs } from '../../../dsl/model/checks.js';
import { dependsOn } from '../../../dsl/model/dependence.js';
import { type Model, named } from '../../../dsl/model/model.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { type FullConditional, ofVariable } from './conditional.js';

export type WrittenConditional = (variables: Readonly<Record<string, Expr>>) => Distribution;

export function writtenConditional(
  model: Model,
  variable: VariableOf<'sampled'>,
  write: WrittenConditional,
): FullConditional {
  const { name, axes } = variable;
  const byName = new Proxy(Object.fromEntries(model.variables.map((each) => [each.name, each.value])), {
    get: (_, key) => (typeof key === 'string' ? named('variable', model.variables, key).value : undefined),
  });
  const distribution = write(byName);
  const refuse = (fault: string): never => {
    throw new ModelError(`The conditional of '${name}' ${fault}`);
  };
  if (typeof distribution?.logDensityInside !== 'function')
    refuse('must return a distribution, as in (v) => Normal(v.mean, 1).');
  checkOwnInputs(name, Object.values(distribution.parameters), model.variables);
  for (const [key, parameter] of Object.entries(distribution.parameters)) {
    if (!dependsOn(parameter, [variable])) continue;
    refuse(
      `has a '${key}' that depends on '${name}' itself. Write it from the other variables, or give it to metropolis as a proposal.`,
    );
  }
  unionAxes(axes, distribution.axes);
  const [stray] = withoutAxes(distribution.axes, axes);
  if (stray)
    refuse(`varies along '${stray.name}', but '${name}' is on ${describeAxes(axes)}. Sum along that axis.`);
  if (!distribution.hasGenerator)
    refuse(`is a ${distribution.name}, which cannot be drawn from. Use a proper distribution with a 'draw'.`);
  return ofVariable(variable, distribution);
}
