// The generalised U-turn criterion (Betancourt 2017, appendix A.4.2).
import type { Motion } from './integrator.js';

/** Consecutive points of a trajectory, in the order in which they were made. */
export interface Span {
  first: Motion;
  last: Motion;
  /** The sum of their momenta. */
  sum: Float64Array;
}

/**
 * Whether two adjacent spans make a U-turn: together, or either one with the nearest point of the other, which
 * catches an orbit that has come full circle. Writes their joint sum to `sum`, which may be either's own.
 */
export function turns(earlier: Span, later: Span, sum: Float64Array): boolean {
  const start = earlier.first.velocity;
  const end = later.last.velocity;
  const { momentum: before, velocity: beforeVelocity } = earlier.last;
  const { momentum: after, velocity: afterVelocity } = later.first;
  const earlierSum = earlier.sum;
  const laterSum = later.sum;
  let wholeStart = 0;
  let wholeEnd = 0;
  let headStart = 0;
  let headEnd = 0;
  let tailStart = 0;
  let tailEnd = 0;
  for (let i = 0; i < sum.length; i++) {
    const head = earlierSum[i] + after[i];
    const tail = laterSum[i] + before[i];
    const whole = earlierSum[i] + laterSum[i];
    sum[i] = whole;
    wholeStart += whole * start[i];
    wholeEnd += whole * end[i];
    headStart += head * start[i];
    headEnd += head * afterVelocity[i];
    tailStart += tail * beforeVelocity[i];
    tailEnd += tail * end[i];
  }
  return !(wholeStart > 0 && wholeEnd > 0 && headStart > 0 && headEnd > 0 && tailStart > 0 && tailEnd > 0);
}
