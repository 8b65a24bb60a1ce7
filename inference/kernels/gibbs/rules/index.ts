// The conjugacy rules. The first that does not decline is used.
import { beta } from './beta.js';
import { dirichlet } from './dirichlet.js';
import { gamma } from './gamma.js';
import { gaussianChain } from './gaussian-chain.js';
import { generalisedInverseGaussian } from './generalised-inverse-gaussian.js';
import { inverseGamma } from './inverse-gamma.js';
import { multivariateNormal } from './multivariate-normal.js';
import { normal } from './normal.js';
import type { Rule } from './rule.js';

export const RULES: readonly Rule[] = [
  normal,
  gaussianChain,
  multivariateNormal,
  gamma,
  inverseGamma,
  generalisedInverseGaussian,
  beta,
  dirichlet,
];
