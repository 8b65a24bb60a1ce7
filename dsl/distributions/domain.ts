import type { Expr } from '../expression.js';
import type { Domain } from './distribution.js';

interface DomainRule {
  description: string;
  /** What to try when a parameter is outside. */
  cure: string;
  contains(value: number): boolean;
  test(x: Expr): Expr;
}

const finite = (x: Expr): Expr => x.abs().lt(Infinity);

export const DOMAINS: Readonly<Record<Domain, DomainRule>> = {
  real: {
    description: 'a finite number',
    cure: 'Look for a division by 0, or a log or root of a negative number, in what it is computed from.',
    contains: Number.isFinite,
    test: finite,
  },
  positive: {
    description: 'a finite number above 0',
    cure: 'Check the value and the order of the arguments; exp() makes any number positive.',
    contains: (value) => value > 0 && value < Infinity,
    test: (x) => x.gt(0).and(x.lt(Infinity)),
  },
  nonnegative: {
    description: 'a finite number of at least 0',
    cure: 'Check the value, and whether it is a log or a code for a missing value.',
    contains: (value) => value >= 0 && value < Infinity,
    test: (x) => x.ge(0).and(x.lt(Infinity)),
  },
  probability: {
    description: 'a number from 0 to 1',
    cure: 'Divide a percentage by 100, and pass log odds through logistic().',
    contains: (value) => value >= 0 && value <= 1,
    test: (x) => x.ge(0).and(x.le(1)),
  },
  count: {
    description: 'a whole number of at least 0',
    cure: 'Check the value and the order of the arguments.',
    contains: (value) => Number.isInteger(value) && value >= 0,
    test: (x) => x.ge(0).and(finite(x)).and(x.floor().eq(x)),
  },
  extended: {
    description: 'a number or ±Infinity',
    cure: 'Look for 0/0, or a log or root of a negative number, in what it is computed from.',
    contains: (value) => !Number.isNaN(value),
    test: (x) => x.eq(x),
  },
};

/** 1 for each element in the domain, else 0. */
export const inDomain = (domain: Domain, x: Expr): Expr => DOMAINS[domain].test(x);
