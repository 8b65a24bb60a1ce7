import type { Node } from '../graph/node.js';

export const optimise = (roots: readonly Node[]): Node[] => [...roots];
