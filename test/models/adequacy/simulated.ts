// Sites simulated from models whose posteriors are known exactly. Each draws x from its prior and then y given x.
// `stretch` multiplies each mode's sd and evens out the modes' weights, as raising the density to 1 / stretch² does.

const NOISE = 0.8;

/** x ~ N(0, 1) and y ~ N(x, sd), with another sd at each site. */
function normal(random, stretch) {
  const [x, sd] = [random.normal(), 0.3 + random.uniform()];
  const share = 1 / (1 + sd * sd);
  const mean = share * (x + sd * random.normal());
  return [[x, { kind: 'normal', mean, sd: stretch * sd * Math.sqrt(share) }]];
}

/** x ~ N(±1, 0.3) and y ~ N(x, 2): the posterior is two normals, most often with two modes. */
function mixture(random, stretch) {
  const x = (random.uniform() < 0.5 ? -1 : 1) + 0.3 * random.normal();
  const y = x + 2 * random.normal();
  const upper = 1 / (1 + Math.exp((-2 * y) / 4.09 / stretch ** 2));
  const means = [-1, 1].map((centre) => (4 * centre + 0.09 * y) / 4.09);
  return { x, upper, means, sd: stretch * Math.sqrt(0.36 / 4.09) };
}

const POINTS = Array.from({ length: 161 }, (_, k) => (k - 80) / 16);

function grid(random, stretch) {
  const { x, upper, means, sd } = mixture(random, stretch);
  const bell = (point, mean) => Math.exp(-0.5 * ((point - mean) / sd) ** 2);
  const heights = POINTS.map((point) => (1 - upper) * bell(point, means[0]) + upper * bell(point, means[1]));
  const total = heights.reduce((sum, height) => sum + height);
  return [[x, { kind: 'grid', points: POINTS, probabilities: heights.map((height) => height / total) }]];
}

function draws(random, stretch, count) {
  const { x, upper, means, sd } = mixture(random, stretch);
  const values = new Float64Array(count).map(() => means[+(random.uniform() < upper)] + sd * random.normal());
  return [[x, { kind: 'draws', draws: values }]];
}

/** As `normal`, by a chain whose neighbours have a correlation of 0.8. */
function chain(random, stretch, count) {
  const [[x, { mean, sd }]] = normal(random, stretch);
  let z = random.normal();
  const values = new Float64Array(count).map(() => mean + sd * (z = 0.8 * z + 0.6 * random.normal()));
  return [[x, { kind: 'draws', draws: values }]];
}

/** x₁, x₂ ~ N(0, 1) and y ~ N(x₁ + x₂, NOISE), which ties the two together. */
function joint(random, stretch, count) {
  const x = [random.normal(), random.normal()];
  const share = 2 / (2 + NOISE ** 2);
  const mean = share * (x[0] + x[1] + NOISE * random.normal());
  const sums = new Float64Array(count).map(() => mean + stretch * NOISE * Math.sqrt(share) * random.normal());
  const gaps = sums.map(() => stretch * Math.SQRT2 * random.normal());
  return [1, -1].map((sign, j) => [
    x[j],
    { kind: 'draws', draws: sums.map((sum, k) => (sum + sign * gaps[k]) / 2) },
  ]);
}

const independent = (...given) => [...normal(...given), ...draws(...given)];

export const KINDS = { normal, grid, draws, chain, joint, independent };

/** For each variable, the observed values and the posteriors. */
export function simulate(kind, random, { sites, stretch = 1, count = 100 }) {
  const all = Array.from({ length: sites }, () => KINDS[kind](random, stretch, count));
  return all[0].map((_, j) => ({
    observed: all.map((site) => site[j][0]),
    posteriors: all.map((site) => site[j][1]),
  }));
}
