import { Beta } from '../../../../dsl/distributions/families/index.js';
import { familyRule, type Rule } from './rule.js';

/** (a − 1) log x + (b − 1) log(1 − x). */
export const beta: Rule = familyRule({
  range: 'unit',
  needs: [],
  allows: ['log', 'log1m'],
  member: (coefficient) => Beta(coefficient('log').add(1), coefficient('log1m').add(1)),
});
