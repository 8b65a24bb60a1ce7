// The standard normal distribution for plain numbers, to about 1e-14.

const normalDensity = (z: number): number => Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);

/** Φ(z) / φ(z) for z ≤ 0: a power series near the centre, Laplace's continued fraction in the tail. */
function millsRatio(z: number): number {
  if (z < -2.5) {
    let fraction = -z;
    for (let k = 80; k > 0; k--) fraction = k / fraction - z;
    return 1 / fraction;
  }
  let sum = z;
  for (let term = z, k = 3; Math.abs(term) > 1e-17; k += 2) sum += term *= (z * z) / k;
  return 0.5 / normalDensity(z) + sum;
}

export const normalCdf = (z: number): number =>
  z > 0 ? 1 - normalCdf(-z) : normalDensity(z) * millsRatio(z);

/** Every sample's interval asks for these. */
const USUAL_QUANTILES = new Map(
  [0.025, 0.975].map((probability) => [probability, solveQuantile(probability)]),
);

export const normalQuantile = (probability: number): number =>
  USUAL_QUANTILES.get(probability) ?? solveQuantile(probability);

/** Newton's method on ln Φ, which is concave, so steps from below never overshoot. */
function solveQuantile(probability: number): number {
  if (probability === 0.5) return 0;
  if (probability > 0.5) return -solveQuantile(1 - probability);
  if (probability === 0) return -Infinity;
  const target = Math.log(probability) + 0.5 * Math.log(2 * Math.PI);
  let z = -Math.sqrt(-2 * Math.log(probability));
  for (let step = Infinity; step > 1e-9; z += step) {
    const ratio = millsRatio(z);
    step = (target + 0.5 * z * z - Math.log(ratio)) * ratio;
  }
  return z;
}

/** The standard normal distribution's functions, for plain numbers. */
export const standardNormal = { density: normalDensity, cdf: normalCdf, quantile: normalQuantile } as const;
