// Named parts of a model that transforms can replace. One name may be defined many times, as a response is for a
// training set and for each core, and a replacement then reaches every use.
import { ModelError } from '../errors.js';
import { constant, Expr, select } from '../expression.js';
import { type Axis, hasAxis } from '../graph/axis.js';
import { apply, type Node } from '../graph/node.js';
import { rewrite, withInputs } from '../graph/rewrite.js';
import { isNonnegative } from './sign.js';
import type { Variable } from './variable.js';

export interface DefineOptions {
  /** What a replacement may use here, beside the model's variables. These names come first. */
  readonly names?: Readonly<Record<string, Expr>>;
  /** This use is only for those elements of the axis `of` whose labels the axis `to` has. */
  readonly narrow?: { readonly of: Axis; readonly to: Axis };
  /** For a value: a replacement that goes below 0 is an error. */
  readonly nonnegative?: boolean;
}

interface Use extends DefineOptions {
  readonly name: string;
  readonly names: Readonly<Record<string, Expr>>;
}

export interface ValueDefinition extends Use {
  readonly kind: 'value';
  /** As it was written, before it is narrowed. */
  readonly body: Expr;
  /** What stands for it in expressions. */
  readonly value: Expr;
  /** Whether the value is NaN where the body is negative, so that no sampler can go there. */
  readonly guarded: boolean;
}

export interface LikelihoodDefinition extends Use {
  readonly kind: 'likelihood';
  /** The variable that has this likelihood. */
  readonly observed: string;
}

export type Definition = ValueDefinition | LikelihoodDefinition;

export const labelled = (name: string, node: Node): Expr => new Expr(apply({ op: 'label', name }, node));

/** The value at the elements that remain. Elementwise work is done after the indexing, and so only for those. */
export function narrowed(value: Expr, narrow: DefineOptions['narrow']): Expr {
  if (!narrow || !hasAxis(value.axes, narrow.of)) return value;
  const { of, to } = narrow;
  const places = to.labels?.map((label) => of.labels?.indexOf(label) ?? -1);
  if (!places || places.includes(-1)) {
    throw new ModelError(
      `Cannot narrow the axis '${of.name}' to '${to.name}'. Give both labels, and '${to.name}' only those of '${of.name}'.`,
    );
  }
  const index = constant([to], places);
  const isWhole = ({ op, axes }: Node): boolean => op !== 'map' || !hasAxis(axes, of);
  const visit = (node: Node, inputs: Node[]): Node => {
    if (!isWhole(node)) return withInputs(node, inputs);
    return hasAxis(node.axes, of) ? new Expr(node).at(of, index).node : node;
  };
  return new Expr(rewrite([value.node], visit, isWhole)[0]);
}

/** `variables` include all that the body depends on. */
export const needsGuard = (
  { nonnegative }: DefineOptions,
  body: Expr,
  variables: readonly Variable[],
): boolean => Boolean(nonnegative) && !isNonnegative(body, variables);

export function defineValue(use: Use, body: Expr, variables: readonly Variable[]): ValueDefinition {
  const guarded = needsGuard(use, body, variables);
  const value = narrowed(guarded ? select(body.lt(0), NaN, body) : body, use.narrow);
  return { ...use, kind: 'value', body, guarded, value: labelled(use.name, value.node) };
}
