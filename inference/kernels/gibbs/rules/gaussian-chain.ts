// One real variable whose log density is a quadratic that links only neighbours along one axis.
import { TridiagonalNormal } from '../../../markov/normal.js';
import { chainAxis, potentialsOf } from '../../../markov/structure.js';
import { ofVariable } from '../conditional.js';
import type { Rule } from './rule.js';

export const gaussianChain: Rule = ({ variables: [variable, ...others], range, terms }) => {
  const over = range === 'real' && others.length === 0 ? chainAxis(terms, variable) : undefined;
  // Any two elements are neighbours, and the dense rule draws them as quickly.
  if (!over || over.size < 3) return undefined;
  return () => ofVariable(variable, TridiagonalNormal(potentialsOf(terms, variable.value, over), { over }));
};
