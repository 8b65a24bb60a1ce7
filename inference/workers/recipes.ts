// A distribution holds functions, which cannot cross to another thread. A recipe says how to make it there.
import type { Distribution } from '../../dsl/distributions/distribution.js';
import * as families from '../../dsl/distributions/families/index.js';
import { type Family, familyOf } from '../../dsl/distributions/family.js';
import { TridiagonalNormal } from '../markov/normal.js';

const makers = { ...families, TridiagonalNormal };

export type Recipe = NonNullable<Family['recipe']>;

/** A member of each built-in family that is defined once. The other families carry their own recipes. */
const SPECIMENS: readonly Recipe[] = [
  ['Bernoulli', 1],
  ['Beta', 1, 1],
  ['Binomial', 1, 1],
  ['Cauchy', 0, 1],
  ['Exponential', { rate: 1 }],
  ['Flat'],
  ['Gamma', { shape: 1, rate: 1 }],
  ['GeneralisedInverseGaussian', { p: 1, a: 1, b: 1 }],
  ['HalfCauchy', 1],
  ['HalfNormal', 1],
  ['HurdleExponential', { presence: 1, mean: 1 }],
  ['HurdleExponential', { presence: 1, mean: 1, floor: { below: 1, density: 1 } }],
  ['InverseGamma', { shape: 1, scale: 1 }],
  ['InverseGaussian', { mean: 1, shape: 1 }],
  ['LogGamma', { shape: 1, rate: 1 }],
  ['LogNormal', { meanlog: 0, sdlog: 1 }],
  ['NegativeBinomial', { size: 1, mean: 1 }],
  ['Normal', 0, 1],
  ['Poisson', 1],
  ['StudentT', { df: 1, location: 0, scale: 1 }],
  ['Uniform', 0, 1],
];

export const followRecipe = ([maker, ...given]: Recipe): Distribution =>
  (makers[maker as keyof typeof makers] as (...given: unknown[]) => Distribution)(...given);

/** Makes some member of the family. There is none for a user's family, even one with a built-in's name. */
export const recipeOf = (family: Family): Recipe | undefined =>
  family.recipe ??
  SPECIMENS.find((recipe) => recipe[0] === family.name && familyOf(followRecipe(recipe)) === family);
