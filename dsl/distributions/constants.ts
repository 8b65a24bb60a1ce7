import { interpret } from '../backends/reference/interpret.js';
import type { Expr } from '../expression.js';
import { sizeOf } from '../graph/axis.js';
import { topologicalOrder } from '../graph/traverse.js';

/** Larger intermediate values are left to the compiled program. */
const LARGEST_COMPUTED = 2 ** 18;

/** An expression's values, if it depends on no variable and they are cheap to find while a model is declared. */
export function constantValues({ node }: Expr, largest = LARGEST_COMPUTED): Float64Array | undefined {
  const known = topologicalOrder([node]).every(
    ({ op, axes }) => op === 'constant' || op === 'label' || (op !== 'input' && sizeOf(axes) <= largest),
  );
  return known ? interpret([node], new Map())[0] : undefined;
}
