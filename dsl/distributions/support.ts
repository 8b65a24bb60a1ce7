import { constant, type Expr, expr, type Operand } from '../expression.js';
import { freshAxis } from '../graph/axis.js';
import { constantValues } from './constants.js';
import type { Support } from './distribution.js';
import { inDomain } from './domain.js';

/** How far, relatively, a sum may be from its total through rounding. */
export const SUM_TOLERANCE = 1e-8;

export const REAL = { kind: 'real' } satisfies Support;
export const POSITIVE = { kind: 'real', lower: 0, open: true } satisfies Support;
export const NONNEGATIVE = { kind: 'real', lower: 0 } satisfies Support;
export const COUNT = { kind: 'integer', lower: 0 } satisfies Support;

interface Bounds {
  lower?: Operand;
  upper?: Operand;
  open?: boolean;
}

function within(x: Expr, { lower, upper, open }: Bounds): Expr {
  let inside = inDomain('real', x);
  if (lower !== undefined) inside = inside.and(open ? x.gt(lower) : x.ge(lower));
  if (upper !== undefined) inside = inside.and(open ? x.lt(upper) : x.le(upper));
  return inside;
}

const sumsTo = (sum: Expr, total: Operand): Expr => sum.sub(total).abs().le(expr(total).mul(SUM_TOLERANCE));

/** 1 for each draw in the support, else 0. A support along an axis is tested as a whole. */
export function inSupport(support: Support, x: Expr): Expr {
  switch (support.kind) {
    case 'real':
      return within(x, support);
    case 'integer':
      return within(x, support).and(support.fractions ? 1 : x.floor().eq(x));
    case 'finite': {
      const choice = freshAxis('choice', support.values.length);
      return x.eq(constant([choice], support.values)).max(choice);
    }
    case 'hurdle':
      return within(x, { lower: 0, upper: support.upper });
    case 'ordered': {
      const lower = x.shift(support.over, 1, support.lower ?? -Infinity);
      return within(x, { lower, open: true }).min(support.over);
    }
    case 'simplex':
    case 'counts': {
      const total = support.kind === 'simplex' ? 1 : support.total;
      const each = inDomain('nonnegative', x).min(support.over);
      return total === undefined ? each : each.and(sumsTo(x.sum(support.over), total));
    }
  }
}

/** A bound's value if all its elements are one known number, else its role. */
function describeBound(bound: Operand, role: string): string {
  const values = constantValues(expr(bound));
  return values?.every((value) => value === values[0]) ? String(values[0]) : `its ${role}`;
}

function describeRange(noun: string, { lower, upper, open }: Bounds): string {
  const from = lower === undefined ? undefined : describeBound(lower, 'lower bound');
  const to = upper === undefined ? undefined : describeBound(upper, 'upper bound');
  if (from && to) return open ? `${noun} above ${from} and below ${to}` : `${noun} from ${from} to ${to}`;
  if (from) return `${noun} ${open ? 'above' : 'of at least'} ${from}`;
  return to ? `${noun} ${open ? 'below' : 'of at most'} ${to}` : noun;
}

/** What follows "must be" in a message. */
export function describeSupport(support: Support): string {
  switch (support.kind) {
    case 'real':
      return describeRange('a finite number', support);
    case 'integer':
      return describeRange(support.fractions ? 'a finite number' : 'a whole number', support);
    case 'finite': {
      const { values } = support;
      const shown = values.length > 8 ? [...values.slice(0, 3), '…', values.at(-1)] : values;
      return `one of ${shown.join(', ')}`;
    }
    case 'hurdle':
      return describeRange('a finite number', { lower: 0, upper: support.upper });
    case 'ordered':
      return `${describeRange('finite numbers', { lower: support.lower, open: true })} that increase along '${support.over.name}'`;
    case 'simplex':
      return `numbers of at least 0 that sum to 1 along '${support.over.name}'`;
    case 'counts': {
      const sum = support.total === undefined ? '' : ` that sum to ${describeBound(support.total, 'total')}`;
      return `finite numbers of at least 0${sum} along '${support.over.name}'`;
    }
  }
}
