import type { Distribution } from '../distributions/distribution.js';
import type { Expr } from '../expression.js';
import type { Axis } from '../graph/axis.js';

interface Named {
  readonly name: string;
  readonly axes: readonly Axis[];
  /** What stands for the variable in expressions. For a sampled variable it is the input of that name. */
  readonly value: Expr;
}

/** A named part of a model. A factor's value is a log density that is added to the joint as it stands. */
export type Variable =
  | (Named & { readonly kind: 'data'; readonly values: Float64Array })
  | (Named & { readonly kind: 'sampled'; readonly distribution: Distribution })
  | (Named & {
      readonly kind: 'observed';
      readonly distribution: Distribution;
      readonly values: Float64Array;
    })
  | (Named & { readonly kind: 'derived' })
  | (Named & { readonly kind: 'factor' });

export type VariableOf<Kind extends Variable['kind']> = Extract<Variable, { kind: Kind }>;

export const ofKind = <Kind extends Variable['kind']>(
  variables: readonly Variable[],
  ...kinds: Kind[]
): VariableOf<Kind>[] =>
  variables.filter((each): each is VariableOf<Kind> => kinds.includes(each.kind as Kind));

/** The expressions on which a variable rests: its distribution's parameters, or else its own value. */
export const partsOf = (variable: Variable): Expr[] =>
  'distribution' in variable ? Object.values(variable.distribution.parameters) : [variable.value];
