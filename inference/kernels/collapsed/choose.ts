// A choice among candidates whose weights are exp(exponent) / √determinant. −1 means that none could be made.
import type { Random } from '../../../dsl/random/random.js';

export type Choice = (exponents: Float64Array, determinants: Float64Array, random: Random) => number;

/** Metropolis, between the current value and the proposed one. */
export const judge: Choice = (exponents, determinants, random) => {
  const ratio = Math.exp(exponents[1] - exponents[0]) * Math.sqrt(determinants[0] / determinants[1]);
  return Number.isNaN(ratio) ? -1 : Number(ratio >= 1 || random.uniform() < ratio);
};

const STEPS = 16;
/** exp(−i / STEPS), as far as any weight can matter. */
const CEILINGS = new Float64Array(300 * STEPS).map((_, i) => Math.exp(-i / STEPS));

/**
 * An exact draw, which overwrites the determinants. It draws by weights rounded up to a table's, and then rejects
 * the excess, which saves an exponential for each candidate.
 */
export const draw: Choice = (exponents, determinants, random) => {
  const count = exponents.length;
  let peak = -Infinity;
  for (let c = 0; c < count; c++) if (exponents[c] > peak) peak = exponents[c];
  let total = 0;
  let determinant = NaN;
  let scale = NaN;
  for (let c = 0; c < count; c++) {
    if (determinants[c] !== determinant) scale = 1 / Math.sqrt((determinant = determinants[c]));
    const fall = (peak - exponents[c]) * STEPS;
    if (fall < CEILINGS.length) total += CEILINGS[fall | 0] * scale;
    else if (fall !== fall) return -1;
    determinants[c] = total;
  }
  if (!(total > 0 && total < Infinity)) return -1;
  for (;;) {
    const target = random.uniform() * total;
    let chosen = 0;
    for (let c = 0; c < count - 1; c++) chosen += Number(determinants[c] < target);
    // Where the target lies in its candidate's share is a second uniform number.
    const before = chosen > 0 ? determinants[chosen - 1] : 0;
    const place = (target - before) / (determinants[chosen] - before);
    const fall = (peak - exponents[chosen]) * STEPS;
    if (place < 1 - 1 / STEPS || place < Math.exp((Math.floor(fall) - fall) / STEPS)) return chosen;
  }
};
