// An exponential covariance with a nugget, fitted to the variogram of residuals (Cressie 1993, section 2.6).

/** ν₁, ν₂ in km, and ν₃ of equation 17. */
export interface Covariance {
  readonly sill: number;
  readonly range: number;
  readonly nugget: number;
}

interface Lag {
  pairs: number;
  distance: number;
  semivariance: number;
}

const LAGS = 15;
/** A variogram cannot tell a smaller nugget from none, and with none, two cores at one place could not differ. */
const LEAST_NUGGET_SHARE = 0.01;
const SEARCH = { points: 12, rounds: 12 };

/** The pairs of places in classes of distance, up to half of the largest. Few places need all of their pairs. */
function empiricalVariogram(
  distances: readonly (readonly number[])[],
  residuals: ArrayLike<number>,
  extent: number,
): Lag[] {
  const within = (reach: number): Lag[] => {
    const lags = Array.from({ length: LAGS }, (): Lag => ({ pairs: 0, distance: 0, semivariance: 0 }));
    distances.forEach((row, i) => {
      for (let j = 0; j < i; j++) {
        // The margin keeps rounding from deciding the class of a pair on a regular grid.
        const lag = lags[Math.floor((LAGS * row[j]) / (reach * (1 + 1e-9)))];
        if (!lag) continue;
        lag.pairs++;
        lag.distance += (row[j] - lag.distance) / lag.pairs;
        lag.semivariance += ((residuals[i] - residuals[j]) ** 2 / 2 - lag.semivariance) / lag.pairs;
      }
    });
    return lags.filter(({ pairs }) => pairs > 0);
  };
  const near = within(extent / 2);
  return near.length >= 3 ? near : within(extent);
}

/** The best total variance for a range and a nugget's share, and its Σ pairs (observed / fitted − 1)². */
function fitVariance(
  lags: readonly Lag[],
  range: number,
  share: number,
): { variance: number; misfit: number } {
  let [pairs, sum, squares] = [0, 0, 0];
  for (const lag of lags) {
    const ratio = lag.semivariance / (1 - (1 - share) * Math.exp(-lag.distance / range));
    pairs += lag.pairs;
    sum += lag.pairs * ratio;
    squares += lag.pairs * ratio ** 2;
  }
  return sum > 0
    ? { variance: squares / sum, misfit: pairs - sum ** 2 / squares }
    : { variance: 0, misfit: 0 };
}

/** By weighted least squares, on ever finer grids. `extent` is the largest distance, and bounds the range. */
export function fitVariogram(
  distances: readonly (readonly number[])[],
  residuals: ArrayLike<number>,
  extent: number,
  leastVariance: number,
): Covariance {
  const lags = empiricalVariogram(distances, residuals, extent);
  const rangeAt = (u: number): number => (extent / 2) * (2 * LAGS) ** (u - 1);
  const shareAt = (v: number): number => LEAST_NUGGET_SHARE + (1 - 2 * LEAST_NUGGET_SHARE) * v;
  const about = (centre: number, width: number): number[] =>
    Array.from({ length: SEARCH.points + 1 }, (_, k) => centre + width * (k / SEARCH.points - 0.5)).filter(
      (value) => value >= 0 && value <= 1,
    );
  let best = { u: 0.5, v: 0.5, variance: 0, misfit: Infinity };
  for (let round = 0, width = 1; round < SEARCH.rounds; round++, width /= 2) {
    const [us, vs] = [about(best.u, width), about(best.v, width)];
    for (const u of us) {
      for (const v of vs) {
        const fitted = fitVariance(lags, rangeAt(u), shareAt(v));
        if (fitted.misfit < best.misfit) best = { u, v, ...fitted };
      }
    }
  }
  const [variance, share] = [Math.max(best.variance, leastVariance), shareAt(best.v)];
  return { sill: (1 - share) * variance, range: rangeAt(best.u), nugget: share * variance };
}
