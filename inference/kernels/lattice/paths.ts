// Forward filtering and backward sampling of a chain whose states are evenly spaced, with Gaussian links.
import type { Random } from '../../../dsl/random/random.js';

export interface Chain {
  /** For each element, the log weight of each of its points. It is overwritten. */
  readonly weights: readonly Float64Array[];
  /** Each element's first point. */
  readonly origins: Float64Array;
  /** The precision of the difference between each element and the next. */
  readonly links: Float64Array;
  readonly spacing: number;
}

/** A link with a log weight below this is taken as impossible. */
const LEAST_LOG_WEIGHT = -60;
/** So is a point with less than this share of its element's highest weight, which keeps every product normal. */
const LEAST_SHARE = 1e-270;
const LEAST_LOG_SHARE = Math.log(LEAST_SHARE);

function pick(weights: Float64Array, random: Random): number {
  let rest = 0;
  for (let k = 0; k < weights.length; k++) rest += weights[k];
  rest *= random.uniform();
  for (let k = 0; k < weights.length; k++) if (weights[k] > 0 && (rest -= weights[k]) <= 0) return k;
  return -1;
}

/** The log weight of going from a point of element i to the one `by` places higher of the next. */
function logLink({ origins, links, spacing }: Chain, i: number, by: number): number {
  const gap = origins[i + 1] - origins[i] + by * spacing;
  return -0.5 * links[i] * gap * gap;
}

/** The weight with which element i reaches each point of the next. `steps` is room for the links' weights. */
function reach(chain: Chain, i: number, steps: Float64Array, reached: Float64Array): void {
  const [before, points] = [chain.weights[i], reached.length];
  let [first, last] = [0, points - 1];
  while (before[first] === 0) first++;
  while (before[last] === 0) last--;
  let [least, most] = [points, -points];
  for (let by = -last; by < points - first; by++) {
    const log = logLink(chain, i, by);
    if (log < LEAST_LOG_WEIGHT) continue;
    steps[points + by] = Math.exp(log);
    least = Math.min(least, by);
    most = by;
  }
  for (let k = 0; k < points; k++) {
    let sum = 0;
    for (let j = Math.max(first, k - most), end = Math.min(last, k - least); j <= end; j++)
      sum += before[j] * steps[points + k - j];
    reached[k] = sum;
  }
}

/** Turns log weights into weights times `reached`, the highest being 1. False if there is none. */
function absorb(own: Float64Array, reached: Float64Array): boolean {
  const points = own.length;
  // Nothing is reached with a weight above `points`, so most points need no logarithm, and many no exponential.
  const margin = Math.log(points);
  let best = 0;
  for (let k = 1; k < points; k++)
    if (reached[k] > 0 && !(own[k] <= own[best] && reached[best] > 0)) best = k;
  let highest = own[best] + Math.log(reached[best]);
  for (let k = 0; k < points; k++)
    if (!(own[k] + margin <= highest)) highest = Math.max(highest, own[k] + Math.log(reached[k]));
  if (!Number.isFinite(highest)) return false;
  for (let k = 0; k < points; k++) {
    const log = own[k] - highest;
    const weight = reached[k] > 0 && log + margin > LEAST_LOG_SHARE ? reached[k] * Math.exp(log) : 0;
    own[k] = weight < LEAST_SHARE ? 0 : weight;
  }
  return true;
}

/** A function that draws the point of each of a chain's first `count` elements, and says whether it could. */
export function pathSampler(
  points: number,
): (chain: Chain, count: number, random: Random, path: Int32Array) => boolean {
  const [reached, steps] = [new Float64Array(points), new Float64Array(2 * points)];

  return (chain, count, random, path) => {
    for (let i = 0; i < count; i++) {
      if (i === 0) reached.fill(1);
      else reach(chain, i - 1, steps, reached);
      if (!absorb(chain.weights[i], reached)) return false;
    }
    for (let i = count - 1; i >= 0; i--) {
      const own = chain.weights[i];
      for (let k = 0; i < count - 1 && k < points; k++) {
        const log = logLink(chain, i, path[i + 1] - k);
        own[k] *= log < LEAST_LOG_WEIGHT ? 0 : Math.exp(log);
      }
      path[i] = pick(own, random);
      if (path[i] < 0) return false;
    }
    return true;
  };
}
