import { Normal } from '../../../../dsl/distributions/families/index.js';
import { familyRule, type Rule } from './rule.js';

/** Independent elements, each with log density precision × (mean × x − x² / 2). */
export const normal: Rule = familyRule({
  range: 'real',
  needs: [2],
  allows: [1],
  member(coefficient) {
    const precision = coefficient(2).mul(-2);
    return Normal(coefficient(1).div(precision), precision.sqrt().reciprocal());
  },
});
