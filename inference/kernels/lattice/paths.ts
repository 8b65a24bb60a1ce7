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

function pick(weights: Float64Array, random: Random): number {
  let rest = weights.reduce((sum, weight) => sum + weight, 0) * random.uniform();
  return weights.findIndex((weight) => weight > 0 && (rest -= weight) <= 0);
}

/** A function that draws the point of each of a chain's first `count` elements, and says whether it could. */
export function pathSampler(
  points: number,
): (chain: Chain, count: number, random: Random, path: Int32Array) => boolean {
  const reached = new Float64Array(points);

  return ({ weights, origins, links, spacing }, count, random, path) => {
    const logLink = (i: number, by: number): number =>
      -0.5 * links[i] * (origins[i + 1] - origins[i] + by * spacing) ** 2;
    for (let i = 0; i < count; i++) {
      reached.fill(i === 0 ? 1 : 0);
      for (let by = 1 - points; i > 0 && by < points; by++) {
        if (logLink(i - 1, by) < LEAST_LOG_WEIGHT) continue;
        const [weight, before] = [Math.exp(logLink(i - 1, by)), weights[i - 1]];
        for (let k = Math.max(by, 0), end = Math.min(points, points + by); k < end; k++)
          reached[k] += weight * before[k - by];
      }
      const own = weights[i];
      let highest = -Infinity;
      for (let k = 0; k < points; k++) highest = Math.max(highest, (own[k] += Math.log(reached[k])));
      if (!Number.isFinite(highest)) return false;
      for (let k = 0; k < points; k++) own[k] = Math.exp(own[k] - highest);
    }
    for (let i = count - 1; i >= 0; i--) {
      for (let k = 0; i < count - 1 && k < points; k++) {
        const log = logLink(i, path[i + 1] - k);
        weights[i][k] *= log < LEAST_LOG_WEIGHT ? 0 : Math.exp(log);
      }
      path[i] = pick(weights[i], random);
      if (path[i] < 0) return false;
    }
    return true;
  };
}
