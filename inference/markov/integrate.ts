// A model with a Gaussian chain integrated out.
import { simplify } from '../../dsl/compile/simplify.js';
import { Flat } from '../../dsl/distributions/families/index.js';
import { ModelError } from '../../dsl/errors.js';
import { Expr } from '../../dsl/expression.js';
import type { Axis } from '../../dsl/graph/axis.js';
import { dependsOn, sumOnto } from '../../dsl/model/dependence.js';
import { createModel, type Model } from '../../dsl/model/model.js';
import type { Variable, VariableOf } from '../../dsl/model/variable.js';
import { unknowns } from '../conditional/block.js';
import { movingParts, termsTouching } from '../conditional/touched.js';
import { logIntegral } from './normal.js';
import { atOrigin, chainAxis, potentialsOf } from './structure.js';

export interface Chain {
  readonly variable: VariableOf<'sampled'>;
  readonly over: Axis;
  /** The variables whose terms hold it, and those terms. */
  readonly holders: readonly Variable[];
  readonly terms: readonly Expr[];
}

export const simplified = (terms: readonly Expr[]): Expr[] =>
  simplify(terms.map(({ node }) => node)).map((node) => new Expr(node));

/** Throws unless the variable is a Gaussian chain given all the others. */
export function chainOf(model: Model, name: string): Chain {
  const [variable] = unknowns(model, [name]);
  const { support } = variable.distribution;
  const touched = termsTouching(model, [variable], [name]);
  const terms = touched.map(({ logDensity }) => logDensity);
  const unbounded = support.kind === 'real' && support.lower === undefined && support.upper === undefined;
  const over = unbounded ? chainAxis(simplified(movingParts(terms, [variable.value])), variable) : undefined;
  if (!over) {
    throw new ModelError(
      `Cannot integrate '${name}' out: it is not shown to be a Gaussian chain. Its log density must be quadratic, and link only neighbours along one axis. Sample it instead, as with nuts('${name}').`,
    );
  }
  return { variable, over, holders: touched.map((term) => term.variable), terms };
}

/** An unknown whose prior held the chain, once that density has gone into the factor. */
function withFlatPrior(child: VariableOf<'sampled'>, chain: string): Variable {
  const { support } = child.distribution;
  if (support.kind === 'real')
    return { ...child, distribution: Flat({ lower: support.lower, upper: support.upper }) };
  throw new ModelError(
    `Cannot integrate '${chain}' out, because the prior of '${child.name}' depends on it. Give '${child.name}' a prior that does not, and add the rest with m.factor.`,
  );
}

/**
 * The model of the other unknowns. One factor, under the chain's name, takes the place of every term that held it.
 * It costs one pass of a Kalman filter. Derived variables that depend on the chain are dropped.
 */
export function integrateOut(model: Model, name: string): Model {
  const { variable, over, holders, terms } = chainOf(model, name);
  const potentials = potentialsOf(simplified(movingParts(terms, [variable.value])), variable.value, over);
  const value = atOrigin(sumOnto(terms, []), variable.value).add(logIntegral(potentials, over).sum());
  const kept = model.variables.flatMap((each): Variable[] => {
    if (dependsOn(each.value, [variable])) return [];
    if (!holders.includes(each)) return [each];
    return each.kind === 'sampled' ? [withFlatPrior(each, name)] : [];
  });
  return createModel([...kept, { kind: 'factor', name, axes: [], value }], model.axes);
}
