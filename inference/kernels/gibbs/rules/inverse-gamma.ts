import { InverseGamma } from '../../../../dsl/distributions/families/index.js';
import { familyRule, type Rule } from './rule.js';

/** −(shape + 1) log x − scale / x. */
export const inverseGamma: Rule = familyRule({
  range: 'positive',
  needs: [-1, 'log'],
  allows: [],
  member: (coefficient) =>
    InverseGamma({ shape: coefficient('log').neg().sub(1), scale: coefficient(-1).neg() }),
});
