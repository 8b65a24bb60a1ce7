import { describe, expect, test } from 'vitest';
import { lgamma } from '../../../dsl/graph/special.js';
import { createRandom, InputError, restoreRandom } from '../../../dsl/index.js';
import { evenly, expectDistribution, expectFit, histogram, repeat } from './goodness-of-fit.js';

/** P(log G ≤ t) for a gamma G with scale 1, by the series of the incomplete gamma function. */
function logGammaCdf(shape, t) {
  const x = Math.exp(t);
  let sum = 0;
  for (let k = 1, term = 1; term > 1e-17 * sum; term *= x / (shape + k++)) sum += term;
  return Math.exp(shape * t - x - lgamma(shape + 1)) * sum;
}
const normalCdf = (z) => 0.5 + 0.5 * Math.sign(z) * logGammaCdf(0.5, Math.log((z * z) / 2));

const mixture = (random) => [
  random.uniform(),
  random.normal(),
  random.exponential(),
  random.gamma(0.3),
  random.logGamma(4),
  random.integer(1000),
];

describe('streams', () => {
  test('the same keys give the same stream, and any other keys another', () => {
    expect(mixture(createRandom(1, 'chain', 2))).toEqual(mixture(createRandom(1, 'chain', 2)));
    const keys = [
      [1],
      [2],
      [11],
      [1, 1],
      [1, '1'],
      [1, 1, 2],
      [1, 12],
      [1, 2, 1],
      [-1],
      [1.5],
      [2 ** 32 + 1],
    ];
    expect(new Set(keys.map((key) => createRandom(...key).uniform())).size).toBe(keys.length);
  });

  test.each([
    ['seeds', (i) => createRandom(i)],
    ['chains', (i) => createRandom(1, 'chain', i)],
  ])('the first draws of neighbouring %s are independent', (_, stream) => {
    const digit = (i) => stream(i).integer(8);
    const pairs = Array.from({ length: 5000 }, (_, i) => 8 * digit(2 * i) + digit(2 * i + 1));
    expectDistribution(pairs, evenly(0, 62, 63), (k) => (k + 1) / 64);
  });

  test('a state resumes the stream after a trip through JSON, any number of times', () => {
    const random = createRandom(7);
    repeat(333, random.normal);
    const state = random.state();
    const later = repeat(200, () => mixture(random)[1]);
    for (const saved of [state, state, JSON.parse(JSON.stringify(state))]) {
      const restored = restoreRandom(saved);
      expect(repeat(200, () => mixture(restored)[1])).toEqual(later);
      expect(restored.state()).toEqual(random.state());
    }
  });

  test('a bad seed or state is refused', () => {
    expect(() => createRandom(NaN)).toThrow(/seed is NaN/);
    expect(() => restoreRandom({ ...createRandom(1).state(), words: [1] })).toThrow(InputError);
    expect(() => restoreRandom(undefined)).toThrow(InputError);
  });
});

describe('draws', () => {
  test('uniform, in its first and its last bits', () => {
    const values = repeat(100_000, createRandom(1).uniform);
    expect(values.every((u) => u > 0 && u < 1)).toBe(true);
    expectDistribution(values, evenly(0.01, 0.99, 99), (u) => u);
    expectDistribution(
      values.map((u) => (u * 2 ** 53) % 16),
      evenly(0, 14, 15),
      (k) => (k + 1) / 16,
    );
  });

  test('normal, in its body and in the tails beyond the last layer', () => {
    const values = repeat(3_000_000, createRandom(2).normal);
    expectDistribution(values, evenly(-4.5, 4.5, 181), normalCdf);
    expectDistribution(values, [-4.2, -3.9, -3.65, -3.44, 3.44, 3.65, 3.9, 4.2], normalCdf);
  });

  test('exponential', () => {
    expectDistribution(
      repeat(100_000, createRandom(3).exponential),
      evenly(0.1, 9, 90),
      (x) => -Math.expm1(-x),
    );
  });

  test('integer', () => {
    const random = createRandom(4);
    const values = repeat(70_000, () => random.integer(7));
    expectFit(histogram(values, evenly(-1, 6, 8)), [0, ...Array(7).fill(1 / 7), 0]);
  });

  test.each([1e-300, 1e-8, 0.001, 0.3, 0.999, 1, 2.5, 100])('gamma and its log, with shape %s', (shape) => {
    const random = createRandom(5, shape);
    const edges = [...evenly(-8 / shape - 10, -10.1, 60), ...evenly(-10, 5, 301)];
    const cdf = (t) => logGammaCdf(shape, t);
    const logs = repeat(200_000, () => random.logGamma(shape));
    expect(logs.every(Number.isFinite)).toBe(true);
    expectDistribution(logs, edges, cdf);

    const draws = repeat(200_000, () => random.gamma(shape));
    expect(draws.every((x) => x > 0)).toBe(true);
    if (shape >= 0.001)
      expectDistribution(draws.map(Math.log), [-700, ...edges.filter((t) => t > -700)], cdf);
  });

  test('a gamma with no valid shape is NaN, not an endless loop', () => {
    const random = createRandom(6);
    expect([random.gamma(NaN), random.gamma(-1), random.logGamma(NaN), random.logGamma(0)]).toEqual([
      NaN,
      NaN,
      NaN,
      -Infinity,
    ]);
  });
});
