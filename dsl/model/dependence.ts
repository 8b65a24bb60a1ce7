// What the graph says about a block of sampled variables.
import { type Expr, expr, type Operand } from '../expression.js';
import { type Axis, commonAxes, withoutAxes } from '../graph/axis.js';
import { axesActedOn } from '../graph/node.js';
import { dependants } from '../graph/traverse.js';
import { knownValues } from './checks.js';
import { isKnown, sumOf } from './terms.js';
import type { Variable, VariableOf } from './variable.js';

const movedBy = (values: readonly Expr[], block: readonly Variable[]): ReturnType<typeof dependants> =>
  dependants(
    values.map(({ node }) => node),
    (node) => block.some(({ value }) => value.node === node),
  );

export const dependsOn = (value: Expr, block: readonly Variable[]): boolean =>
  movedBy([value], block).has(value.node);

/** The axes of the whole block along which no term mixes its elements, so that they are independent given the rest. */
export function independentAxes(terms: readonly Expr[], block: readonly VariableOf<'sampled'>[]): Axis[] {
  let axes = [...block[0].axes];
  for (const each of block) axes = withoutAxes(commonAxes(axes, each.axes), each.distribution.eventAxes);
  for (const node of movedBy(terms, block)) axes = withoutAxes(axes, axesActedOn(node));
  return axes;
}

/** The terms added up along every axis but the kept ones. */
export const sumOnto = (terms: readonly Expr[], kept: readonly Axis[]): Expr =>
  sumOf(
    terms.map((term) => {
      const over = withoutAxes(term.axes, kept);
      return over.length > 0 ? term.sum(...over) : term;
    }),
  );

const MOST_VALUES = 100_000;

/** Every value that any element of a variable can take; undefined unless they are finitely many, and known. */
export function finiteValues({
  distribution: { support },
}: VariableOf<'sampled'>): readonly number[] | undefined {
  if (support.kind === 'finite') return support.values;
  if (support.kind !== 'integer') return undefined;
  const extreme = (bound: Operand | undefined, pick: (a: number, b: number) => number): number =>
    bound !== undefined && isKnown(expr(bound)) ? knownValues(expr(bound)).reduce((a, b) => pick(a, b)) : NaN;
  const lower = Math.ceil(extreme(support.lower, Math.min));
  const count = Math.floor(extreme(support.upper, Math.max)) - lower + 1;
  return count <= MOST_VALUES ? Array.from({ length: count }, (_, i) => lower + i) : undefined;
}
