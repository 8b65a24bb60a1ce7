import { isMap, type Node } from '../graph/node.js';
import { rewrite, withInputs } from '../graph/rewrite.js';
import { pushSums } from './push-sums.js';
import { simplify } from './simplify.js';

/** Once all gradients are taken, `detach` only hides common terms. */
const withoutDetach = (roots: readonly Node[]): Node[] =>
  rewrite(roots, (node, inputs) => (isMap(node, 'detach') ? inputs[0] : withInputs(node, inputs)));

/** The passes that every graph goes through on its way to a back end. */
export const optimise = (roots: readonly Node[]): Node[] =>
  simplify(pushSums(simplify(withoutDetach(roots))));
