import { describe, expect, it } from 'vitest';
import { createRandom, Flat, model, Normal, Poisson } from '../../dsl/index.js';
import { gibbs, irmcmc } from '../../inference/index.js';
import { effectiveSize, paretoK, resample, resampleDistinct } from '../../inference/irmcmc/resample.js';

const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const covariance = (a, b) => mean(a.map((x, k) => x * b[k])) - mean(a) * mean(b);

// y = offset + x + noise for each variable. With `own`, part of the noise is an unknown that a case's variables share.
const toy = model((m, { x, y, noise, own, fromData }) => {
  const site = m.axis('site', x.length);
  const rest = x[0].length > 1 ? [m.axis('variable', x[0].length)] : [];
  const values = m.data('x', [site, ...rest], x.flat());
  const offset = m.sample('offset', Normal(fromData ? values.mean(site) : 0, fromData ? 0.5 : 3), rest);
  const level = values.add(offset).add(own ? m.sample('own', Normal(0, own), [site]) : 0);
  m.observe('y', Normal(level, noise), y.flat(), [site, ...rest]);
});
const PRIOR_SD = 1.5;

/** The noise is independent along the sum of the variables and along their difference. So are the posteriors. */
function exact({ x, y, noise, own, fromData }, site, direction) {
  const along = (row) => row.reduce((sum, value, v) => sum + value * direction[v], 0);
  const variance = noise ** 2 + (own * along(x[0].map(() => 1))) ** 2;
  const others = [...x.keys()].filter((other) => other !== site);
  const [centre, sd] = fromData ? [mean(others.map((j) => along(x[j]))), 0.5] : [0, 3];
  const precision = 1 / sd ** 2 + others.length / variance;
  const residuals = others.reduce((sum, j) => sum + along(y[j]) - along(x[j]), 0);
  const offset = (centre / sd ** 2 + residuals / variance) / precision;
  const spread = variance + 1 / precision;
  const total = 1 / PRIOR_SD ** 2 + 1 / spread;
  return { mean: (along(y[site]) - offset) / spread / total, sd: total ** -0.5, along };
}

function simulate(variables, own, sites = 4) {
  const random = createRandom(1);
  const x = Array.from({ length: sites }, () => Array.from({ length: variables }, () => random.normal()));
  // Alternating errors are large enough for the known value to pull the offset, and so for the weights to matter.
  const y = x.map((row, site) =>
    row.map((value, v) => value + 1 + ((site + v * (site >> 1)) % 2 ? 0.6 : -0.6)),
  );
  return { x, y, noise: 0.7, own };
}

const run = (data, options = {}) =>
  irmcmc(toy(data), {
    over: 'site',
    values: 'x',
    prior: Normal(0, PRIOR_SD),
    plan: [gibbs('offset'), ...(data.own ? [gibbs('own')] : [])],
    chains: 2,
    warmup: 100,
    draws: 2000,
    candidates: 4000,
    resamples: 500,
    innerSteps: 8,
    innerWarmup: 8,
    warn: false,
    ...options,
  });

/** `size` is a cautious count of independent draws. */
function expectExact(data, site, draws, size) {
  const root = Math.SQRT1_2;
  for (const direction of draws.length > 1
    ? [
        [root, root],
        [root, -root],
      ]
    : [[1]]) {
    const wanted = exact(data, site, direction);
    const values = draws[0].map((_, k) => wanted.along(draws.map((each) => each[k])));
    expect(Math.abs(mean(values) - wanted.mean) / wanted.sd).toBeLessThan(4.5 / Math.sqrt(size));
    expect(Math.abs(Math.sqrt(covariance(values, values)) / wanted.sd - 1)).toBeLessThan(
      4.5 / Math.sqrt(2 * size),
    );
  }
}

describe('leave-one-out posteriors equal the closed form', () => {
  it.each([
    ['one variable', simulate(1, 0)],
    ['one variable and an own unknown', simulate(1, 0.5)],
    ['two variables', simulate(2, 0)],
    ['two variables and an own unknown', simulate(2, 0.5)],
    ['a prior that is set from the values', { ...simulate(1, 0), fromData: true }],
  ])('with %s', async (_, data) => {
    const { cases } = await run(data);
    cases.forEach(({ draws }, site) => expectExact(data, site, draws, 1200));
  });

  it('when many weights exceed an equal share of the resamples', async () => {
    const data = { ...simulate(1, 0, 3), y: [[2.2], [-0.2], [1]], x: [[0], [0], [0]] };
    const { cases } = await run(data, { resamples: 2000 });
    // The least effective size is 100 to 300, but only part of a value's variance comes from the weighed draws.
    cases.forEach(({ draws }, site) => expectExact(data, site, draws, 300));
  });

  it("with the paper's weights, where the cases are alike enough for them", async () => {
    const data = { x: [[-0.2], [0], [0.1], [0.3]], y: [[0.9], [1], [1.3], [1.1]], noise: 1.5, own: 0.5 };
    const { cases } = await run(data, { weights: 'paper' });
    cases.forEach(({ draws }, site) => expectExact(data, site, draws, 1200));
  });
});

it("gives the paper's weights as its supplement prints them", async () => {
  const data = simulate(1, 0.5);
  const { cases, central, samples } = await run(data, { weights: 'paper', draws: 100, resamples: 20 });
  const [drawn, offset, own] = ['x_left_out', 'offset', 'own'].map((name) => samples.get(name).values);
  const term = (site, x, k) =>
    -0.5 * ((data.y[site][0] - x - offset[k] - own[4 * k + site]) / data.noise) ** 2;
  const ratio = (site, k) => term(site, drawn[k], k) - term(site, data.x[site][0], k);
  cases.forEach((found, site) => {
    const weights = drawn.map((_, k) => Math.exp(ratio(site, k) - ratio(central, k)));
    expect(found.effectiveSize).toBeCloseTo(effectiveSize(weights), 6);
  });
});

describe('an outlier', () => {
  const data = simulate(1, 0, 6);
  data.y[2][0] += 9;
  const short = { draws: 1000, resamples: 100 };

  it('collapses its weights, and is flagged with a warning', async () => {
    const warnings = [];
    const { cases } = await run(data, { ...short, warn: (message) => warnings.push(message) });
    expect(cases[2]).toMatchObject({ flagged: true, refitted: false });
    expect(warnings.join()).toMatch(/weights collapsed for \d of 6 cases \(3.*Set refits/);
  });

  it('is the first to be refitted, exactly, and still raises the warning', async () => {
    const warnings = [];
    const { cases } = await run(data, { ...short, refits: 1, warn: (message) => warnings.push(message) });
    expect(cases.map(({ refitted }) => refitted)).toEqual([false, false, true, false, false, false]);
    expect(cases[2].flagged).toBe(false);
    expectExact(data, 2, cases[2].draws, 500);
    expect(warnings.join()).toMatch(/weights collapsed.*refitted exactly/);
  });
});

it('leaves out the median, and gives the same bytes on any number of workers', async () => {
  const data = simulate(1, 0.5, 7);
  const short = { chains: 1, draws: 200, resamples: 20 };
  const [one, two] = [await run(data, short), await run(data, { ...short, workers: 2 })];
  expect(data.x[one.central][0]).toBe(data.x.flat().sort((a, b) => a - b)[3]);
  expect(two.cases).toEqual(one.cases);
});

it('finds both modes of a value, in the right shares', async () => {
  const x = [-2, -1, 0.5, 1, 2];
  const squares = model((m) => {
    const values = m.data('x', [m.axis('site', 5)], x);
    m.observe('y', Normal(values.square().add(m.sample('offset', Normal(0, 0.01))), 0.2), values.square());
  });
  const { cases } = await irmcmc(squares(), {
    over: 'site',
    values: 'x',
    prior: Normal(0.5, 1.5),
    draws: 400,
    warn: false,
  });
  // Narrow modes at ±2 have the prior's odds, exp(2 × 2 × 0.5 / 1.5²).
  const share = mean(cases[0].draws[0].map((value) => Number(value > 0)));
  expect(Math.abs(share - 1 / (1 + Math.exp(-2 / 2.25)))).toBeLessThan(4.5 * Math.sqrt(0.21 / 500));
});

it('refuses what it cannot leave out', async () => {
  const data = simulate(1, 0);
  await expect(run(data, { values: 'y' })).rejects.toThrow("no data 'y'");
  await expect(run(data, { prior: Poisson(1) })).rejects.toThrow('real numbers');
  await expect(run(data, { draws: 100 })).rejects.toThrow('needs at least 1000');
  await expect(run(data, { refits: -1 })).rejects.toThrow("'refits' is -1");
  const centred = model((m) => {
    const x = m.data('x', [m.axis('site', 3)], [1, 2, 4]);
    m.observe('y', Normal(x.sub(x.mean()).mul(m.sample('slope', Flat())), 1), [1, 2, 3]);
  });
  await expect(irmcmc(centred(), { over: 'site', values: 'x', prior: Flat() })).rejects.toThrow(
    'no term of its own',
  );
});

describe('weights', () => {
  it.each([0.2, 0.9])('with a Pareto tail of shape %d give that k', (shape) => {
    const weights = new Float64Array(40_000).map((_, k) => ((k + 0.5) / 40_000) ** -shape);
    expect(paretoK(weights)).toBeCloseTo(shape, 1);
  });

  it('have an effective size of 0 if all vanish', () => {
    expect(effectiveSize(new Float64Array(5))).toBe(0);
    expect(effectiveSize(Float64Array.of(1, 1, 0))).toBe(2);
  });

  it('repeat a draw only as often as its weight requires', () => {
    const [random, means, runs] = [createRandom(1), [0, 0, 0, 0, 0], 4000];
    const shares = [0.2, 2.5, 0, 0.4, 0.9];
    for (let i = 0; i < runs; i++) {
      const chosen = resample(Float64Array.from(shares), 4, random);
      const counts = shares.map((_, draw) => chosen.filter((each) => each === draw).length);
      expect(counts.every((count, draw) => Math.abs(count - shares[draw]) < 1)).toBe(true);
      counts.forEach((count, draw) => (means[draw] += count / runs));
    }
    shares.forEach((share, draw) =>
      expect(Math.abs(means[draw] - share)).toBeLessThan(4.5 * Math.sqrt(0.25 / runs)),
    );
  });

  it('choose different draws, each in proportion to its weight but at most always', () => {
    const [random, counts, runs] = [createRandom(1), [0, 0, 0, 0, 0, 0], 4000];
    for (let i = 0; i < runs; i++) {
      const chosen = resampleDistinct(Float64Array.of(1, 100, 2, 0, 3, 4), 3, random);
      expect(new Set(chosen).size).toBe(3);
      chosen.forEach((draw) => counts[draw]++);
    }
    [0.2, 1, 0.4, 0, 0.6, 0.8].forEach((p, draw) =>
      expect(Math.abs(counts[draw] / runs - p)).toBeLessThanOrEqual(4.5 * Math.sqrt((p * (1 - p)) / runs)),
    );
  });
});
