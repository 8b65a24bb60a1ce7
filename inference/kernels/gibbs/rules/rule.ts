// What a conjugacy rule is. It proves that a conditional is in its family, or else it declines.
import type { Distribution } from '../../../../dsl/distributions/distribution.js';
import type { Expr } from '../../../../dsl/expression.js';
import type { VariableOf } from '../../../../dsl/model/variable.js';
import type { Statistic } from '../algebra/series.js';
import type { Expansion } from '../algebra/statistics.js';
import { type FullConditional, ofVariable } from '../conditional.js';

/** The supports that rules know. `unit` is from 0 to 1. */
export type Range = 'real' | 'positive' | 'unit' | 'simplex';

export interface Subject {
  readonly variables: readonly VariableOf<'sampled'>[];
  /** That of all the variables. */
  readonly range: Range;
  /** Their elements add up to the log conditional density, apart from a constant. */
  readonly terms: readonly Expr[];
  /** For one variable whose log density is linear in statistics of its elements. */
  readonly expansion?: Expansion;
}

/** Gives a function that builds the conditional, which a plan that only asks whether there is one never calls. */
export type Rule = (subject: Subject) => (() => FullConditional) | undefined;

export interface ExponentialFamily {
  readonly range: Range;
  /** The statistics that must occur, and those that may. */
  readonly needs: readonly Statistic[];
  readonly allows: readonly Statistic[];
  member(coefficient: Expansion['coefficient'], variable: VariableOf<'sampled'>): Distribution;
}

/** The rule for a family whose log density is linear in its sufficient statistics. */
export const familyRule =
  ({ range: own, needs, allows, member }: ExponentialFamily): Rule =>
  ({ variables: [variable], range, expansion }) => {
    if (range !== own || !expansion) return undefined;
    const { statistics, coefficient } = expansion;
    const fits =
      needs.every((each) => statistics.includes(each)) &&
      statistics.every((each) => needs.includes(each) || allows.includes(each));
    return fits ? () => ofVariable(variable, member(coefficient, variable)) : undefined;
  };
