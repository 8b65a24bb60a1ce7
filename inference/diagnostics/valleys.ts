// Where the density of some draws dips by more than chance. The density is read from the width of a window that
// holds a fixed number of draws, which needs no bandwidth, and so suits heavy tails and hard bounds alike.

/** A log density from k independent draws errs by 1/√k. Flat densities seldom show a dip of this many errors. */
const SIGNIFICANT = 8;
/** Over longer lags, draws keep to a mode more than they clump within it. */
const CLUMPING_LAGS = 50;

interface Window {
  readonly draws: number;
  /** The least fall in log density that counts. */
  readonly depth: number;
}

/** How many draws are worth one independent draw in a count over bins: more if they repeat, or move slowly. */
export function clumping(sorted: Float64Array, order: Int32Array, perBin: number): number {
  const count = order.length;
  let repeats = 0;
  for (let i = 0, run = 0; i < count; i++) {
    run = sorted[i] === sorted[i - 1] ? run + 1 : 0;
    repeats += (2 * run + 1) / count;
  }
  if (order.every((position, i) => position === i)) return repeats;
  const bins = new Int32Array(count);
  order.forEach((position, i) => (bins[position] = i / perBin));
  let time = 1;
  for (let lag = 1; lag <= Math.min(CLUMPING_LAGS, perBin); lag++) {
    let same = 0;
    for (let i = lag; i < count; i++) if (bins[i] === bins[i - lag]) same++;
    time += (2 * (same / (count - lag) - perBin / count)) / (1 - perBin / count);
  }
  return Math.max(repeats, time);
}

/** The position after the widest gap in the deepest valley, if that is deep enough. */
function deepestValley(sorted: Float64Array, { draws, depth }: Window): number | undefined {
  const count = sorted.length - draws;
  if (count < 3) return undefined;
  const widths = sorted.subarray(draws).map((end, i) => end - sorted[i]);
  const narrowestAfter = widths.slice();
  for (let i = count - 2; i >= 0; i--) narrowestAfter[i] = Math.min(widths[i], narrowestAfter[i + 1]);
  let [valley, deepest] = [-1, Math.exp(depth)];
  for (let i = 0, narrowest = Infinity; i < count; i++) {
    narrowest = Math.min(narrowest, widths[i]);
    const ratio = widths[i] / Math.max(narrowest, narrowestAfter[i]);
    if (ratio > deepest) [valley, deepest] = [i, ratio];
  }
  if (valley < 0) return undefined;
  let cut = valley + 1;
  for (let i = cut; i <= valley + draws; i++) {
    if (sorted[i] - sorted[i - 1] > sorted[cut] - sorted[cut - 1]) cut = i;
  }
  return cut;
}

/** The sorted draws in pieces, one for each mode. `order` says where in the run each was drawn. */
export function splitAtValleys(sorted: Float64Array, order: Int32Array): Float64Array[] {
  let mostRepeats = 0;
  for (let i = 0, first = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[first]) first = i;
    mostRepeats = Math.max(mostRepeats, i - first);
  }
  const windows: Window[] = [];
  for (let draws = Math.ceil(Math.sqrt(sorted.length) / 2); draws <= sorted.length / 8; draws *= 2) {
    const error = Math.sqrt(clumping(sorted, order, draws) / draws);
    // A window that one repeated value could fill has no width, and would pass for a peak.
    if (draws > 2 * mostRepeats) windows.push({ draws, depth: SIGNIFICANT * error });
  }
  function split(piece: Float64Array): Float64Array[] {
    for (const window of windows) {
      const cut = deepestValley(piece, window);
      if (cut !== undefined) return [...split(piece.subarray(0, cut)), ...split(piece.subarray(cut))];
    }
    return [piece];
  }
  return split(sorted);
}
