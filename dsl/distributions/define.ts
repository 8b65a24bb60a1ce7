import { ModelError } from '../errors.js';
import type { Expr, Operand } from '../expression.js';
import type { Random } from '../random/random.js';
import type { Distribution, Domain, Support } from './distribution.js';
import { DOMAINS } from './domain.js';
import { createDistribution, type Family } from './family.js';
import { checkNames } from './parameters.js';

/** The supports of one number. */
type ScalarSupport = Exclude<Support, { over: unknown }>;
const SCALAR_KINDS: readonly ScalarSupport['kind'][] = ['real', 'integer', 'finite', 'hurdle'];

/** A family of distributions of one number. */
export interface DistributionDefinition<Name extends string> {
  name: string;
  /** Each parameter, with the values that it may take. */
  parameters: Readonly<Record<Name, Domain>>;
  support: ScalarSupport | ((parameters: Readonly<Record<Name, Expr>>) => ScalarSupport);
  /** The normalised log density or mass. It need only be right for `x` in the support. */
  logDensity(x: Expr, parameters: Readonly<Record<Name, Expr>>): Expr;
  /** The density itself, where a product of factors is cheaper than the exponential of `logDensity`. */
  density?(x: Expr, parameters: Readonly<Record<Name, Expr>>): Expr;
  /** One random value. Without it the family cannot be simulated. */
  draw?(random: Random, parameters: Readonly<Record<Name, number>>): number;
}

/** Makes a family of distributions: a function from named parameters to a distribution. */
export function defineDistribution<Name extends string>(
  definition: DistributionDefinition<Name>,
): (parameters: Readonly<Record<Name, Operand>>) => Distribution {
  const required = ['name', 'parameters', 'support', 'logDensity'];
  checkNames('defineDistribution', definition, [...required, 'density', 'draw'], required);
  const { name, support } = definition;
  for (const [key, domain] of Object.entries<Domain>(definition.parameters)) {
    if (Object.hasOwn(DOMAINS, domain)) continue;
    throw new ModelError(
      `${name}: '${key}' has the unknown domain '${domain}'. Choose one of: ${Object.keys(DOMAINS).join(', ')}.`,
    );
  }
  const family: Family<Name> = {
    ...definition,
    support(parameters) {
      const chosen = typeof support === 'function' ? support(parameters) : support;
      if (SCALAR_KINDS.includes(chosen?.kind)) return chosen;
      throw new ModelError(
        `${name}: the support must be like { kind: 'real', lower: 0 }, with one of these kinds: ${SCALAR_KINDS.join(', ')}.`,
      );
    },
  };
  return (parameters) => createDistribution(family, parameters);
}
