import { digamma, lgamma, logMultiset, trigamma } from './special.js';

/** What each elementwise function means. Conditions are numbers: 0 is false, anything else true. */
export const ELEMENTWISE = {
  neg: (x: number) => -x,
  abs: (x: number) => Math.abs(x),
  floor: (x: number) => Math.floor(x),
  sqrt: (x: number) => Math.sqrt(x),
  exp: (x: number) => Math.exp(x),
  expm1: (x: number) => Math.expm1(x),
  log: (x: number) => Math.log(x),
  log1p: (x: number) => Math.log1p(x),
  lgamma,
  digamma,
  trigamma,
  /** The identity, with derivative 0. */
  detach: (x: number) => x,
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  pow: (a: number, b: number) => (a === 1 ? 1 : a ** b),
  max: (a: number, b: number) => Math.max(a, b),
  min: (a: number, b: number) => Math.min(a, b),
  logMultiset,
  lt: (a: number, b: number) => Number(a < b),
  le: (a: number, b: number) => Number(a <= b),
  eq: (a: number, b: number) => Number(a === b),
  not: (x: number) => Number(x === 0),
  and: (a: number, b: number) => Number(a !== 0 && b !== 0),
  or: (a: number, b: number) => Number(a !== 0 || b !== 0),
  select: (condition: number, yes: number, no: number) => (condition !== 0 ? yes : no),
} satisfies Record<string, (...operands: number[]) => number>;

export type Elementwise = keyof typeof ELEMENTWISE;

const PREDICATES: ReadonlySet<Elementwise> = new Set(['lt', 'le', 'eq', 'not', 'and', 'or'] as const);

/** Whether the function's value is always 0 or 1. */
export const isPredicate = (fn: Elementwise): boolean => PREDICATES.has(fn);
