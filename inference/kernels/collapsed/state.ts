// The arrays on which a sweep's filter works.
import type { Potentials } from '../../markov/normal.js';
import type { Sweep } from './sweep.js';

/** The values of a sweep's graphs. */
export interface Tables {
  readonly rest: Potentials<Float64Array>;
  readonly colours: readonly Potentials<Float64Array>[];
  readonly level: Float64Array;
}

/** Plain arrays for functions that all sweeps share, which Node compiles better than closures. */
export interface Filter extends Tables {
  readonly sweep: Sweep;
  /** For each colour and cell, the element that acts there, or −1. */
  readonly owners: readonly Int32Array[];
  /** Each element's candidate. */
  readonly chosen: Int32Array;
  /** Under those choices. */
  readonly total: Potentials<Float64Array>;
  /** For each cell: the precision and the linear term that the cells before it give it, then those after it. */
  readonly messages: Float64Array;
  /** Each candidate's weight is exp(exponent) / √determinant. */
  readonly exponents: Float64Array;
  readonly determinants: Float64Array;
}
