// Identities of the elementwise functions. One may turn a NaN or an overflow into a number, as 0·x does; none
// turns a number into a NaN.
import { sizeOf } from '../graph/axis.js';
import { type Elementwise, isPredicate } from '../graph/elementwise.js';
import { isMap, type Node, scalarValue } from '../graph/node.js';

/** Makes a simplified node. */
export type Make = (fn: Elementwise, ...operands: (Node | number)[]) => Node;

type Rule = (make: Make, ...operands: Node[]) => Node | number | undefined;

const is = (node: Node, value: number): boolean => scalarValue(node) === value;

const isCondition = (node: Node): boolean => node.op === 'map' && isPredicate(node.fn);

const negates = (a: Node, b: Node): boolean => isMap(a, 'not') && a.inputs[0] === b;

const eitherWay =
  (rule: Rule): Rule =>
  (make, a, b) =>
    rule(make, a, b) ?? rule(make, b, a);

/** A product c·x with a constant c, as [c, x]. */
function scaled(node: Node): [number, Node] | undefined {
  if (!isMap(node, 'mul')) return undefined;
  const at = node.inputs.findIndex((input) => scalarValue(input) !== undefined);
  return at < 0 ? undefined : [scalarValue(node.inputs[at])!, node.inputs[1 - at]];
}

const isModerate = (value: number): boolean => Math.abs(value) > 1e-100 && Math.abs(value) < 1e100;

const RULES: Partial<Record<Elementwise, Rule>> = {
  neg(make, x) {
    if (isMap(x, 'neg')) return x.inputs[0];
    const product = scaled(x);
    return product && make('mul', -product[0], product[1]);
  },
  add: eitherWay((make, a, b) => {
    if (is(b, 0)) return a;
    if (a === b) return make('mul', 2, a);
    return isMap(b, 'neg') ? make('sub', a, b.inputs[0]) : undefined;
  }),
  sub(make, a, b) {
    if (is(b, 0)) return a;
    if (is(a, 0)) return make('neg', b);
    return isMap(b, 'neg') ? make('add', a, b.inputs[0]) : undefined;
  },
  mul: eitherWay((make, a, b) => {
    const factor = scalarValue(a);
    if (factor === undefined) return undefined;
    if (factor === 0) return 0;
    if (factor === 1) return b;
    if (factor === -1) return make('neg', b);
    if (isMap(b, 'neg')) return make('mul', -factor, b.inputs[0]);
    const inner = scaled(b);
    return inner && isModerate(factor * inner[0]) ? make('mul', factor * inner[0], inner[1]) : undefined;
  }),
  div(make, a, b) {
    // Only a power of two has an exact reciprocal.
    const divisor = scalarValue(b) ?? NaN;
    const exact = isModerate(divisor) && Math.abs(divisor) === 2 ** Math.round(Math.log2(Math.abs(divisor)));
    return exact ? make('mul', 1 / divisor, a) : undefined;
  },
  pow(make, x, exponent) {
    const n = scalarValue(exponent) ?? NaN;
    if (n === 0) return 1;
    if (n === 1) return x;
    if (!Number.isInteger(n) || Math.abs(n) > 16) return undefined;
    if (n < 0) return make('div', 1, make('pow', x, -n));
    const half = make('pow', x, n >> 1);
    return make('mul', make('mul', half, half), n % 2 === 1 ? x : 1);
  },
  log(make, x) {
    if (isMap(x, 'exp')) return x.inputs[0];
    if (isMap(x, 'sqrt')) return make('mul', 0.5, make('log', x.inputs[0]));
    if (!isMap(x, 'mul')) return undefined;
    const at = x.inputs.findIndex((input) => isMap(input, 'exp'));
    if (at < 0 || sizeOf(x.inputs[1 - at].axes) === sizeOf(x.axes)) return undefined;
    return make('add', make('log', x.inputs[1 - at]), x.inputs[at].inputs[0]);
  },
  not: (_, x) => (isMap(x, 'not') && isCondition(x.inputs[0]) ? x.inputs[0] : undefined),
  and: eitherWay((_, a, b) => {
    if (is(b, 0) || negates(a, b)) return 0;
    return isCondition(a) && (a === b || is(b, 1)) ? a : undefined;
  }),
  or: eitherWay((_, a, b) => {
    if (is(b, 1) || negates(a, b)) return 1;
    return isCondition(a) && (a === b || is(b, 0)) ? a : undefined;
  }),
  select(make, condition, yes, no) {
    const known = scalarValue(condition);
    if (known !== undefined) return known === 0 ? no : yes;
    if (yes === no) return yes;
    if (isMap(condition, 'not')) return make('select', condition.inputs[0], no, yes);
    const decided = (branch: Node): boolean => isMap(branch, 'select') && branch.inputs[0] === condition;
    if (decided(yes)) return make('select', condition, yes.inputs[1], no);
    if (decided(no)) return make('select', condition, yes, no.inputs[2]);
    return isCondition(condition) && is(yes, 1) && is(no, 0) ? condition : undefined;
  },
};

/** Something simpler that equals fn(operands), possibly on fewer axes; undefined when no identity applies. */
export const applyIdentities = (make: Make, fn: Elementwise, operands: Node[]): Node | number | undefined =>
  RULES[fn]?.(make, ...operands);
