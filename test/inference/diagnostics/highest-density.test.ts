import { expect, it } from 'vitest';
import { createRandom, highestDensityRegion, standardNormal } from '../../../index.js';
import { series } from './synthetic.js';

const random = createRandom(1);
const drawn = (count, draw) => Array.from({ length: count }, draw);
const share = (draws, region) =>
  draws.filter((x) => region.some(({ lower, upper }) => lower <= x && x <= upper)).length / draws.length;
const held = (region, cdf) => region.reduce((sum, { lower, upper }) => sum + cdf(upper) - cdf(lower), 0);
const ends = (region) => region.flatMap(({ lower, upper }) => [lower, upper]);

function repeating(count) {
  let x = random.normal();
  return drawn(count, () => (random.uniform() < 0.2 ? (x = random.normal()) : x));
}

it.each([
  ['normal', (count) => drawn(count, random.normal)],
  ['uniform', (count) => drawn(count, random.uniform)],
  ['Cauchy', (count) => drawn(count, () => random.normal() / random.normal())],
  ['spiked', (count) => drawn(count, () => random.gamma(0.1))],
  ['slowly mixing', (count) => series(random, count, 0.95).map(standardNormal.cdf)],
  ['often rejected', repeating],
  ['rounded', (count) => drawn(count, () => Math.round(10 * random.normal()) / 10)],
])('gives one interval for %s draws', (_, make) => {
  for (const count of [1, 2, 50, 1000, 4000]) {
    for (const probability of [0.5, 0.95, 1]) {
      const draws = make(count);
      const region = highestDensityRegion(draws, probability);
      expect(region).toHaveLength(1);
      expect(share(draws, region)).toBeGreaterThanOrEqual(probability);
    }
  }
});

it('starts at the bound of a falling density', () => {
  const [{ lower, upper }] = highestDensityRegion(drawn(40_000, random.exponential), 0.9);
  expect(lower).toBeLessThan(0.005);
  // The sd of that quantile is 0.015.
  expect(Math.abs(upper - Math.log(10))).toBeLessThan(0.07);
});

it('cuts unequal modes at one density', () => {
  // 0.7 N(0, 1) + 0.3 N(10, 0.5) at the density that lies 2 sd out in the first.
  const reach = Math.sqrt(4 + 2 * Math.log(0.6 / 0.7));
  const probability = 0.7 * (2 * standardNormal.cdf(2) - 1) + 0.3 * (2 * standardNormal.cdf(reach) - 1);
  const draws = drawn(100_000, () => (random.uniform() < 0.7 ? random.normal() : 10 + random.normal() / 2));
  const region = highestDensityRegion(draws, probability);
  expect(region).toHaveLength(2);
  // Ends converge as the cube root of the number of draws: here, an sd of 0.025.
  [-2, 2, 10 - reach / 2, 10 + reach / 2].forEach((end, k) =>
    expect(Math.abs(ends(region)[k] - end)).toBeLessThan(0.11),
  );
  const cdf = (x) => 0.7 * standardNormal.cdf(x) + 0.3 * standardNormal.cdf(2 * (x - 10));
  expect(Math.abs(held(region, cdf) - probability)).toBeLessThan(4.5 * Math.sqrt(0.05 / 100_000));
});

it.each([0, 7])('holds 95%% of the distribution behind 500 draws, with modes %d apart', (gap) => {
  const cdf = (x) => (standardNormal.cdf(x) + standardNormal.cdf(x - gap)) / 2;
  const make = () => drawn(500, () => random.normal() + gap * random.integer(2));
  const shares = drawn(100, () => held(highestDensityRegion(make()), cdf));
  const mean = shares.reduce((sum, each) => sum + each) / 100;
  expect(Math.abs(mean - 0.95)).toBeLessThan(4.5 * Math.sqrt((0.95 * 0.05) / 500 / 100));
});

it('leaves out a low mode, and joins modes whose valley is high', () => {
  const low = drawn(4000, () => random.normal() + (random.uniform() < 0.03 ? 12 : 0));
  expect(highestDensityRegion(low, 0.8)).toHaveLength(1);
  expect(highestDensityRegion(low, 0.995)).toHaveLength(2);
  const close = drawn(20_000, () => random.normal() + 4 * random.integer(2));
  expect(highestDensityRegion(close, 0.5)).toHaveLength(2);
  expect(highestDensityRegion(close, 0.995)).toHaveLength(1);
});

it('joins neighbouring values of a discrete quantity', () => {
  const draws = drawn(4000, () => [1, 2, 3, 8, 9][random.integer(5)]);
  expect(ends(highestDensityRegion(draws))).toEqual([1, 3, 8, 9]);
  expect(ends(highestDensityRegion([0.3, 0.3, 0.3]))).toEqual([0.3, 0.3]);
});

it('refuses bad input', () => {
  expect(() => highestDensityRegion([1, 2], 95)).toThrow('such as 0.95');
  expect(() => highestDensityRegion([])).toThrow('one or more draws');
  expect(() => highestDensityRegion([1, NaN])).toThrow('Draw 2');
});
