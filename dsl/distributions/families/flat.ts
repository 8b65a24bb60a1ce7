import { expr, type Operand } from '../../expression.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { boundsInOrder } from '../parameters.js';

const family: Family<never, 'lower' | 'upper'> = {
  name: 'Flat',
  parameters: {},
  optional: { lower: 'real', upper: 'real' },
  support: (bounds) => ({ kind: 'real', ...bounds }),
  requires: ({ lower, upper }) => (lower && upper ? [boundsInOrder(lower, upper)] : []),
  logDensity: () => expr(0),
  cannotDraw: () => 'It is improper. To simulate, use a proper prior such as Uniform or Normal.',
};

/** An improper prior of density 1. Unlike Uniform's, it stays 1 when a bound depends on another variable. */
export const Flat = (bounds: { lower?: Operand; upper?: Operand } = {}): Distribution =>
  createDistribution(family, bounds);
