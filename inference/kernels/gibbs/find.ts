// Looks a block of variables up in the table of conjugacy rules.
import { simplify } from '../../../dsl/compile/simplify.js';
import { constantValues } from '../../../dsl/distributions/constants.js';
import type { Support } from '../../../dsl/distributions/distribution.js';
import { textbookForm } from '../../../dsl/distributions/terms.js';
import { Expr, expr, type Operand } from '../../../dsl/expression.js';
import type { Model } from '../../../dsl/model/model.js';
import type { Variable } from '../../../dsl/model/variable.js';
import { unknowns } from '../../conditional/block.js';
import { movingParts, termsTouching } from '../../conditional/touched.js';
import { expansionOf } from './algebra/statistics.js';
import type { FullConditional } from './conditional.js';
import { RULES } from './rules/index.js';
import type { Range } from './rules/rule.js';

export interface Conjugacy {
  /** Such as 'normal prior with normal likelihood'. */
  readonly description: string;
  build(): FullConditional;
}

function rangeOf(support: Support): Range | undefined {
  if (support.kind !== 'real') return support.kind === 'simplex' ? 'simplex' : undefined;
  const { lower, upper } = support;
  const is = (bound: Operand | undefined, wanted: number): boolean =>
    bound !== undefined && constantValues(expr(bound))?.every((value) => value === wanted) === true;
  if (lower === undefined && upper === undefined) return 'real';
  if (!is(lower, 0)) return undefined;
  return upper === undefined ? 'positive' : is(upper, 1) ? 'unit' : undefined;
}

const PROPER_NAMES = ['Bernoulli', 'Cauchy', 'Dirichlet', 'Gaussian', 'Poisson', 'Student'];

function familiesOf(variables: readonly Variable[]): string {
  const inWords = (name: string): string =>
    name
      .split(/(?<=[a-z])(?=[A-Z])/)
      .map((word) => (PROPER_NAMES.includes(word) ? word : word.toLowerCase()))
      .join(' ');
  const names = variables.map((each) =>
    'distribution' in each ? inWords(each.distribution.name) : 'factor',
  );
  return [...new Set(names)].join(' and ');
}

/** The conditional of the named variables together, if a rule can show what it is. Nothing is compiled. */
export function findConditional(model: Model, names: readonly string[]): Conjugacy | undefined {
  const variables = unknowns(model, names);
  const [range, ...others] = variables.map(({ distribution }) => rangeOf(distribution.support));
  if (!range || others.some((each) => each !== range)) return undefined;

  const touched = termsTouching(model, variables, names);
  const parts = movingParts(
    touched.map(({ logDensity }) => textbookForm(logDensity)),
    variables.map(({ value }) => value),
  );
  const terms = simplify(parts.map(({ node }) => node)).map((node) => new Expr(node));
  const expansion = others.length === 0 ? expansionOf(terms, variables[0], range !== 'real') : undefined;
  for (const rule of RULES) {
    const build = rule({ variables, range, terms, expansion });
    if (!build) continue;
    const children = touched.map(({ variable }) => variable).filter(({ name }) => !names.includes(name));
    return {
      description: `${familiesOf(variables)} prior with ${familiesOf(children) || 'no'} likelihood`,
      build,
    };
  }
  return undefined;
}
