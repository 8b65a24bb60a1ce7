// Rank normalisation (Vehtari, Gelman, Simpson, Carpenter & Bürkner 2021, section 4.1).
import { normalQuantile } from '../../dsl/distributions/standard-normal.js';

/** The scores of all ranks and half ranks, filled as they are needed. Every parameter of a run shares them. */
let table = new Float64Array(0);

/** Each draw's normal score, from the draws in order and where each came from. Ties share their mean rank. */
export function normalScores(sorted: Float64Array, order: Int32Array): Float64Array {
  const count = sorted.length;
  if (table.length !== 2 * count) table = new Float64Array(2 * count).fill(NaN);
  const known = table;
  const scores = new Float64Array(count);
  for (let from = 0, to = 1; from < count; from = to++) {
    while (to < count && sorted[to] === sorted[from]) to++;
    const slot = from + to;
    if (Number.isNaN(known[slot])) {
      // Always from the lower tail, or the last bit would depend on which draws came here first.
      const lower = Math.min(slot, 2 * count - slot);
      known[lower] = normalQuantile(((lower + 1) / 2 - 3 / 8) / (count + 1 / 4));
      known[2 * count - lower] = -known[lower];
    }
    for (let i = from; i < to; i++) scores[order[i]] = known[slot];
  }
  return scores;
}

/** The normal scores of the distances from a centre, whose order is a merge outwards from it. */
export function foldedScores(sorted: Float64Array, order: Int32Array, centre: number): Float64Array {
  const count = sorted.length;
  const distances = new Float64Array(count);
  const outwards = new Int32Array(count);
  let above = 0;
  while (above < count && sorted[above] < centre) above++;
  for (let i = 0, below = above - 1; i < count; i++) {
    const down = above === count || (below >= 0 && centre - sorted[below] < sorted[above] - centre);
    const next = down ? below-- : above++;
    distances[i] = Math.abs(sorted[next] - centre);
    outwards[i] = order[next];
  }
  return normalScores(distances, outwards);
}
