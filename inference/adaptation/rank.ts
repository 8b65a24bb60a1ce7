// How much of a posterior's correlation is worth estimating, and worth correcting. Work is in multiplications.

export interface Effort {
  /** The work of a gradient. */
  readonly cost: number;
  /** The gradients of the last window. */
  readonly steps: number;
}

/** An estimate may take this share of its window's work, or else the least allowance. */
const SHARE = 0.25;
const LEAST_ALLOWANCE = 2e6;
/** The work of a leapfrog step beside its gradient: fixed, and per coordinate. */
const OVERHEAD = 1000;
const PER_COORDINATE = 40;
/** Variances within this factor of 1 are as likely noise as not. */
const CUTOFF = 2;

const stepCost = (cost: number, size: number): number => cost + OVERHEAD + PER_COORDINATE * size;

/** The dimension of the largest subspace in which `count` draws can be analysed within the allowance. */
export function affordableRank(size: number, count: number, { cost, steps }: Effort): number {
  const allowance = Math.max(SHARE * steps * stepCost(cost, size), LEAST_ALLOWANCE);
  const within = (rank: number): number => 30 * rank ** 3 + 4 * count * rank ** 2;
  if (within(size) <= allowance) return size;
  let rank = 0;
  const work = (r: number): number => within(r) + size * r * (20 * count + 16 * r);
  while (rank + 1 < size && work(rank + 1) <= allowance) rank++;
  return rank;
}

/** The indices of the variances that stand out, the most extreme first. */
export function outstanding(variances: Float64Array): number[] {
  const distances = variances.map((variance) => Math.max(variance, 1 / variance));
  return [...variances.keys()]
    .filter((k) => distances[k] > CUTOFF)
    .sort((a, b) => distances[b] - distances[a]);
}

/**
 * The first few of `order` that make a trajectory cheapest. On a normal posterior its number of steps goes as
 * the largest sd times (Σ sd⁻⁴)^¼, over the directions that are left uncorrected.
 */
export function repaying(variances: Float64Array, order: number[], size: number, cost: number): number[] {
  let [widest, stiffness] = [1, size];
  let best = { count: 0, work: Infinity };
  for (let count = order.length; count >= 0; count--) {
    const work = (stepCost(cost, size) + 2 * size * count) * Math.sqrt(widest) * stiffness ** 0.25;
    if (work < best.work) best = { count, work };
    if (count === 0) break;
    widest = Math.max(widest, variances[order[count - 1]]);
    stiffness += variances[order[count - 1]] ** -2 - 1;
  }
  return order.slice(0, best.count);
}
