// Student's t for whole degrees of freedom, by the series of Abramowitz & Stegun (1964), 26.7.3 and 26.7.4.

/** Below this, one minus the finite series has lost digits, and the rest of the infinite one is summed instead. */
const SMALL = 1e-4;

/** The probability that |T| exceeds |t|. */
export function twoSidedP(t: number, degrees: number): number {
  const angle = Math.atan(Math.abs(t) / Math.sqrt(degrees));
  const odd = degrees % 2;
  const cosine = 1 / Math.hypot(1, t / Math.sqrt(degrees));
  let power = odd;
  let term = Math.sin(angle) * (odd ? (2 / Math.PI) * cosine : 1);
  function nextTerm(): number {
    const current = term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
    power += 2;
    return current;
  }
  let inside = (odd * 2 * angle) / Math.PI;
  while (power < degrees) inside += nextTerm();
  if (!(1 - inside < SMALL)) return 1 - inside;
  let tail = 0;
  while (term > tail * Number.EPSILON && term > Number.MIN_VALUE / Number.EPSILON) tail += nextTerm();
  return tail;
}

/** The t at which `twoSidedP` is `p`. */
export function criticalT(p: number, degrees: number): number {
  let [low, high] = [0, 1];
  while (twoSidedP(high, degrees) > p) [low, high] = [high, 2 * high];
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (twoSidedP(middle, degrees) > p) low = middle;
    else high = middle;
  }
  return high;
}
