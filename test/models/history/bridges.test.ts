import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createRandom, standardNormal } from '../../../dsl/index.js';
import { gridTable, regularGrid } from '../../../models/history/bridges-grid.js';
import { bridge } from '../../../inference/markov/bridge.js';

const COUNT = 8000;
/** Kolmogorov's statistic exceeds this once in 100,000 samples. */
const LIMIT = 2.47;

function kolmogorov(draws, cdf) {
  const shares = Float64Array.from(draws, cdf).sort();
  const gap = shares.reduce((most, p, i) => Math.max(most, p - i / COUNT, (i + 1) / COUNT - p), 0);
  return gap * Math.sqrt(COUNT);
}

const inverseGaussianCdf = (mean, shape) => (x) =>
  standardNormal.cdf(Math.sqrt(shape / x) * (x / mean - 1)) +
  Math.exp((2 * shape) / mean) * standardNormal.cdf(-Math.sqrt(shape / x) * (x / mean + 1));

/** By inverting the distribution function, so that it shares nothing with the bridge. */
function drawInverseGaussian(random, mean, shape) {
  const [cdf, u] = [inverseGaussianCdf(mean, shape), random.uniform()];
  let [low, high] = [-20, 10];
  for (let i = 0; i < 24; i++) {
    const middle = (low + high) / 2;
    if (cdf(Math.exp(middle)) < u) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

it('shares out exactly the variance of the steps, and passes through the layers', () => {
  const step = fc.record({
    years: fc.integer({ min: 0, max: 9 }),
    variance: fc.double({ min: 1e-6, max: 50, noNaN: true }),
  });
  const shape = fc.constantFrom(undefined, 1e-6, 0.3, 1e6);
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 8 }), shape, (steps, shape) => {
      const ages = steps.reduce((all, { years }) => [...all, all.at(-1) + years], [-3]);
      const values = ages.map(Math.sin);
      const variances = steps.map(({ years, variance }) => (years > 0 ? variance : 0));
      const grid = Array.from({ length: ages.at(-1) + 4 }, (_, k) => k - 3);
      const path = bridge({ ages, values, variances, shape }, grid, createRandom(1));
      ages.forEach((age, i) => expect(path.values[age + 3]).toBe(values[i]));
      variances.forEach((variance, i) => {
        const parts = path.variances.subarray(ages[i] + 3, ages[i + 1] + 3);
        expect(parts.every((part) => part > 0)).toBe(true);
        expect(Math.abs(parts.reduce((sum, part) => sum + part, 0) - variance)).toBeLessThanOrEqual(
          1e-12 * variance,
        );
      });
    }),
    { seed: 1 },
  );
});

it('gives the first part of a given variance the density of equation 6', () => {
  const [total, before, after, shape] = [2, 0.3, 1.1, 3];
  const cumulative = [0];
  for (let k = 0; k < 20_000; k++) {
    const v = (total * (k + 0.5)) / 20_000;
    const exponent = (-shape / 2) * (before ** 2 / v + after ** 2 / (total - v));
    cumulative.push(cumulative[k] + (v * (total - v)) ** -1.5 * Math.exp(exponent));
  }
  const random = createRandom(2);
  const walk = { ages: [0, before + after], values: [0, 0], variances: [total], shape };
  const draws = Array.from({ length: COUNT }, () => bridge(walk, [0, before], random).variances[0]);
  expect(
    kolmogorov(draws, (v) => cumulative[Math.round((v / total) * 20_000)] / cumulative.at(-1)),
  ).toBeLessThan(LIMIT);
});

it('turns a walk drawn at its layers into the same walk on the grid', () => {
  const [eta, phi, drift, skew] = [2, 1.5, 0.7, -0.4];
  const grid = [0.2, 0.5, 1.4, 1.5, 2.6];
  const random = createRandom(3);
  const paths = Array.from({ length: COUNT }, () => {
    const ages = [0, 0.6 + random.uniform(), 3];
    const durations = [ages[1], 3 - ages[1]];
    const variances = durations.map((d) => drawInverseGaussian(random, eta * d, eta * phi * d * d));
    const values = [5];
    variances.forEach((v, i) =>
      values.push(values[i] + drift * durations[i] + skew * v + Math.sqrt(v) * random.normal()),
    );
    return bridge({ ages, values, variances, shape: eta * phi, drift }, grid, random);
  });
  const residuals = grid.slice(1).map((age, k) => {
    const d = age - grid[k];
    const variances = paths.map((path) => path.variances[k]);
    expect(kolmogorov(variances, inverseGaussianCdf(eta * d, eta * phi * d * d))).toBeLessThan(LIMIT);
    return paths.map(
      ({ values }, i) =>
        (values[k + 1] - values[k] - drift * d - skew * variances[i]) / Math.sqrt(variances[i]),
    );
  });
  // Points drawn one by one, and not as a path, would have the wrong steps.
  for (const steps of residuals) expect(kolmogorov(steps, standardNormal.cdf)).toBeLessThan(LIMIT);
  const sums = paths.map((_, i) => residuals.reduce((sum, steps) => sum + steps[i], 0) / 2);
  expect(kolmogorov(sums, standardNormal.cdf)).toBeLessThan(LIMIT);
});

it('is the Brownian bridge without a shape', () => {
  const random = createRandom(4);
  const walk = { ages: [0, 10], values: [1, 6], variances: [20] };
  const paths = Array.from({ length: COUNT }, () => bridge(walk, [2, 7], random));
  expect(paths[0].variances[0]).toBeCloseTo(10, 12);
  const scores = paths.map(({ values }) => (values[1] - values[0] - 2.5) / Math.sqrt(20 * 0.5 * 0.5));
  expect(kolmogorov(scores, standardNormal.cdf)).toBeLessThan(LIMIT);
});

it('extrapolates nothing, and says how many draws reach each age', () => {
  const chronologies = [
    [-20, 210],
    [50, 320],
    [-110, 290],
    [-10, 305],
  ];
  const grid = regularGrid(chronologies, 100);
  expect(grid).toEqual([0, 100, 200, 300]);
  const at = (draw) => ({ ages: chronologies[draw], values: [draw, draw], variances: [0] });
  const rows = [...gridTable([{ variable: 'T', count: 4, at }], grid, createRandom(1)).rows];
  expect(rows.map((row) => [row[2], row.at(-1)])).toEqual([
    [5 / 3, 0.75],
    [1.5, 1],
    [1.5, 1],
    [2, 0.5],
  ]);
  expect(rows.map((row) => row[7])).toEqual([0, 0, 0, NaN]);
  expect(() => regularGrid(chronologies, 1e-4)).toThrow(/Choose a step/);
  expect(() => bridge({ ages: [2, 1], values: [0, 0], variances: [1] }, grid, createRandom(1))).toThrow(
    /youngest/,
  );
});
