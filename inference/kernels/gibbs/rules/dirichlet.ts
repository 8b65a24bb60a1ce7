import { Dirichlet } from '../../../../dsl/distributions/families/index.js';
import { familyRule, type Rule } from './rule.js';

/** Σ (concentration − 1) log x. */
export const dirichlet: Rule = familyRule({
  range: 'simplex',
  needs: [],
  allows: ['log'],
  member: (coefficient, { distribution: { eventAxes } }) =>
    Dirichlet(coefficient('log').add(1), { over: eventAxes[0] }),
});
