// Sums of powers and logs of a variable's elements, whose coefficients do not depend on the variable.
// An operation gives undefined when its result is no such sum.
import { expr, type Operand } from '../../../../dsl/expression.js';
import type { Axis } from '../../../../dsl/graph/axis.js';
import type { Node } from '../../../../dsl/graph/node.js';

/** A power of x, log x, or log(1 − x). */
export type Statistic = number | 'log' | 'log1m';

/** Elements of the variable, picked and rearranged but otherwise as they are. Equal views have one node. */
export interface View {
  readonly node: Node;
  /** The axis along which it runs through a whole simplex, and so adds up to 1. */
  readonly whole?: Axis;
}

/** coefficient × statistic(view). A constant has the statistic 0 and no view. */
export interface Summand {
  readonly coefficient: Operand;
  readonly statistic: Statistic;
  readonly view?: View;
}

export type Series = readonly Summand[];

const MOST_SUMMANDS = 32;

const times = (a: Operand, b: Operand): Operand =>
  typeof a === 'number' && typeof b === 'number' ? a * b : expr(a).mul(b);

const plus = (a: Operand, b: Operand): Operand =>
  typeof a === 'number' && typeof b === 'number' ? a + b : expr(a).add(b);

const summand = (coefficient: Operand, statistic: Statistic, view?: View): Summand =>
  statistic === 0 ? { coefficient, statistic: 0 } : { coefficient, statistic, view };

export const fixed = (value: Operand): Series => (value === 0 ? [] : [summand(value, 0)]);

export function add(a: Series, b: Series): Series | undefined {
  const all: Summand[] = [];
  for (const each of [...a, ...b]) {
    const at = all.findIndex(
      ({ statistic, view }) => statistic === each.statistic && view?.node === each.view?.node,
    );
    if (at < 0) all.push(each);
    else all[at] = { ...each, coefficient: plus(all[at].coefficient, each.coefficient) };
  }
  return all.length > MOST_SUMMANDS ? undefined : all.filter(({ coefficient }) => coefficient !== 0);
}

export const negate = (a: Series): Series =>
  a.map((each) => ({ ...each, coefficient: times(each.coefficient, -1) }));

/** The product of two summands, whose coefficients `combine` joins. */
export function product(a: Summand, b: Summand, combine = times): Summand | undefined {
  const coefficient = combine(a.coefficient, b.coefficient);
  if (!a.view || !b.view) return { ...(a.view ? a : b), coefficient };
  if (a.view.node !== b.view.node) return undefined;
  if (typeof a.statistic !== 'number' || typeof b.statistic !== 'number') return undefined;
  return summand(coefficient, a.statistic + b.statistic, a.view);
}

export function multiply(a: Series, b: Series): Series | undefined {
  const all = a.flatMap((left) => b.map((right) => product(left, right)));
  return all.every((each) => each !== undefined) ? add(all, []) : undefined;
}

/** The one summand of a series that is c xᵖ. */
export function monomial(a: Series): (Summand & { statistic: number }) | undefined {
  const [only = summand(0, 0)] = a;
  return a.length <= 1 && typeof only.statistic === 'number'
    ? { ...only, statistic: only.statistic }
    : undefined;
}

/** Roots pass to the factors of c xᵖ only where x is `positive`. */
export function power(a: Series, exponent: number, positive: boolean): Series | undefined {
  const only = monomial(a);
  if (!only) return exponent === 2 ? multiply(a, a) : undefined;
  if (only.view && !positive && !Number.isInteger(exponent)) return undefined;
  const { coefficient: c, statistic, view } = only;
  const raised = typeof c === 'number' ? c ** exponent : exponent === 0.5 ? c.sqrt() : c.pow(exponent);
  return [summand(raised, statistic * exponent, view)];
}

export function log(a: Series, positive: boolean): Series | undefined {
  const only = monomial(a);
  if (only && (positive || !only.view)) {
    const { coefficient: c, statistic, view } = only;
    const offset = fixed(typeof c === 'number' ? Math.log(c) : c.log());
    return view ? [...offset, summand(statistic, 'log', view)] : offset;
  }
  const [level, slope] = [0, 1].map((wanted) => a.find(({ statistic }) => statistic === wanted));
  const c = level?.coefficient;
  if (a.length !== 2 || typeof c !== 'number' || !(c > 0) || slope?.coefficient !== -c) return undefined;
  return [...fixed(Math.log(c)), summand(1, 'log1m', slope.view)];
}
