import { Gamma } from '../../../../dsl/distributions/families/index.js';
import { familyRule, type Rule } from './rule.js';

/** (shape − 1) log x − rate × x. */
export const gamma: Rule = familyRule({
  range: 'positive',
  needs: [1],
  allows: ['log'],
  member: (coefficient) => Gamma({ shape: coefficient('log').add(1), rate: coefficient(1).neg() }),
});
