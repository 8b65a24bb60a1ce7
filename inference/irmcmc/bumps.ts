// The sum of normal bumps at a point. A case needs it tens of thousands of times, so it does without Math.exp.

/** Bumps lower than exp(−FURTHEST) are left out. The t that they are mixed with is far higher there. */
const [STEPS, FURTHEST] = [32, 48];
const HEIGHTS = new Float64Array(STEPS * FURTHEST).map((_, i) => Math.exp(-(i + 0.5) / STEPS));

/** Σ exp(−|point − centre|² / (2 sd²)) over centres that lie one after the other, each to a relative 1e-13. */
export function sumOfBumps(point: Float64Array, centres: Float64Array, sd: number): number {
  const heights = HEIGHTS;
  const dimension = point.length;
  const scale = (0.5 * STEPS) / (sd * sd);
  const step = 1 / STEPS;
  let sum = 0;
  for (let at = 0; at < centres.length; at += dimension) {
    let squares = 0;
    for (let a = 0; a < dimension; a++) {
      const gap = point[a] - centres[at + a];
      squares += gap * gap;
    }
    const fall = squares * scale;
    if (!(fall < heights.length)) continue;
    const place = fall | 0;
    const r = (place + 0.5 - fall) * step;
    sum += heights[place] * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120))))));
  }
  return sum;
}
