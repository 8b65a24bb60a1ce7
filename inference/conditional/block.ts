// The conditional density of a block of variables, as a graph of its free coordinates.
import { type Expr, input } from '../../dsl/expression.js';
import { type Axis, commonAxes } from '../../dsl/graph/axis.js';
import type { Node } from '../../dsl/graph/node.js';
import { independentAxes } from '../../dsl/model/dependence.js';
import { type Model, named } from '../../dsl/model/model.js';
import { replaced } from '../../dsl/model/simulate.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';
import { bijectionOnto, identity } from './bijections.js';
import { movingParts, termsTouching } from './touched.js';

export interface Member {
  readonly name: string;
  /** An input: the variable's free coordinates. A position is those of all members, one after the other. */
  readonly free: Expr;
  /** The variable, from the free coordinates and the variables outside the block. */
  readonly value: Expr;
  /** The free coordinates, from the variables. */
  readonly released: Expr;
}

/** Plain data, which can be sent to a worker. */
export interface Block {
  readonly members: readonly Member[];
  /** All their elements add up to the log density of the position, Jacobians included, apart from a constant. */
  readonly terms: readonly Expr[];
  /** The axes along which the block's elements are independent, given the other variables. */
  readonly independent: readonly Axis[];
}

/** The named unknowns, in order of declaration. */
export function unknowns(model: Model, names: readonly string[]): VariableOf<'sampled'>[] {
  const sampled = ofKind(model.variables, 'sampled');
  names.forEach((name) => named('sampled variable', sampled, name));
  return sampled.filter(({ name }) => names.includes(name));
}

/**
 * Discrete variables, and all if `transform` is false, are their own coordinates, with −∞ outside the support,
 * unless the caller is `trusted` to stay inside it.
 */
export function blockOf(
  model: Model,
  names: readonly string[],
  { transform = true, trusted = false } = {},
): Block {
  const variables = unknowns(model, names);
  const constrained = new Map<Node, Node>();
  const [jacobians, inside]: [Expr[], string[]] = [[], []];
  const members = variables.map(({ name, axes, distribution, value: original }): Member => {
    const bijection = transform ? bijectionOnto(distribution.support, axes) : undefined;
    const { axes: freeAxes, constrain, release } = bijection ?? identity(axes);
    const free = input(`#free ${name}`, freeAxes);
    const { value, logJacobian } = constrain(free);
    if (bijection || trusted) inside.push(name);
    if (logJacobian) jacobians.push(logJacobian);
    constrained.set(original.node, replaced(value, constrained).broadcast(axes).node);
    return {
      name,
      free,
      value: replaced(original, constrained),
      released: release(original).broadcast(freeAxes),
    };
  });
  const densities = termsTouching(model, variables, inside).map(({ logDensity }) => logDensity);
  const terms = movingParts(
    [...densities, ...jacobians].map((term) => replaced(term, constrained)),
    members.map(({ free }) => free),
  );
  const parts = movingParts(
    [...densities, ...jacobians],
    variables.map(({ value }) => value),
  );
  const independent = members.reduce(
    (axes, { free }) => commonAxes(axes, free.axes),
    independentAxes([...parts, ...members.map(({ released }) => released)], variables),
  );
  return { members, terms, independent };
}
