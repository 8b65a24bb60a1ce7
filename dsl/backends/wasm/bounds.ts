// What the graph alone tells of a value's range, which lets code leave out the cases that cannot occur.
import { isMap, type Node, scalarValue } from '../../graph/node.js';

const DEEPEST = 6;

/** A number that no element is below. Elements may still be NaN. */
export function lowerBound(node: Node, depth = 0): number {
  if (node.op === 'constant')
    return node.values.reduce((least, value) => (value < least ? value : least), Infinity);
  if (node.op !== 'map' || depth > DEEPEST) return -Infinity;
  const [first, second, third] = node.inputs;
  const of = (operand: Node): number => lowerBound(operand, depth + 1);
  switch (node.fn) {
    case 'exp':
    case 'abs':
      return 0;
    case 'add':
      return [of(first), of(second)].reduce((a, b) => (Number.isNaN(a + b) ? -Infinity : a + b));
    case 'mul':
      return first === second || (of(first) >= 0 && of(second) >= 0) ? 0 : -Infinity;
    case 'div':
      // A divisor of −0 would turn the sign.
      return of(first) >= 0 && of(second) > 0 ? 0 : -Infinity;
    case 'select': {
      const floor =
        isMap(first, 'lt') && first.inputs[0] === third ? scalarValue(first.inputs[1]) : undefined;
      return Math.min(of(second), floor === undefined || Number.isNaN(floor) ? of(third) : floor);
    }
    default:
      return -Infinity;
  }
}
