import { GeneralisedInverseGaussian } from '../../../../dsl/distributions/families/index.js';
import { type Expr, select } from '../../../../dsl/expression.js';
import { familyRule, type Rule } from './rule.js';

/** An element without data may be at the family's gamma or inverse gamma edge, where a weight is 0. */
const offEdge = (weight: Expr, proper: Expr): Expr => select(weight.eq(0).and(proper), 1e-300, weight);

/** (p − 1) log x − (a x + b / x) / 2. */
export const generalisedInverseGaussian: Rule = familyRule({
  range: 'positive',
  needs: [1, -1],
  allows: ['log'],
  member(coefficient) {
    const p = coefficient('log').add(1);
    const [a, b] = [coefficient(1).mul(-2), coefficient(-1).mul(-2)];
    return GeneralisedInverseGaussian({ p, a: offEdge(a, p.lt(0)), b: offEdge(b, p.gt(0)) });
  },
});
