import { describe, expect, it } from 'vitest';
import {
  posteriorCrps,
  posteriorMean,
  posteriorQuantile,
  posteriorSd,
  summarisePosterior,
} from '../../models/index.js';
import { normalCdf } from '../../dsl/distributions/standard-normal.js';

describe('a normal posterior', () => {
  const standard = { kind: 'normal', mean: 0, sd: 1 };

  // From Python's statistics.NormalDist.
  it.each([
    [1e-30, -11.464024688443617],
    [1e-6, -4.753424308822899],
    [0.006, -2.5121443279304616],
    [0.007, -2.4572633902054375],
    [0.025, -1.9599639845400538],
    [0.4, -0.2533471031357998],
    [0.5, 0.0],
    [0.975, 1.9599639845400536],
  ])('has at %f the quantile %f', (probability, z) => {
    expect(posteriorQuantile({ kind: 'normal', mean: 3, sd: 2 }, probability)).toBeCloseTo(3 + 2 * z, 11);
    expect(normalCdf(z) / probability).toBeCloseTo(1, 11);
  });

  it.each([-4, -0.3, 0, 1.7])('scores %f as the integral that defines the CRPS', (observed) => {
    let integral = 0;
    for (let k = -10_000; k < 10_000; k++) {
      const x = (k + 0.5) / 1000;
      integral += (normalCdf(x) - Number(x >= observed)) ** 2 / 1000;
    }
    expect(posteriorCrps(standard, observed)).toBeCloseTo(integral, 6);
    expect(posteriorCrps({ kind: 'normal', mean: 5, sd: 3 }, 5 + 3 * observed)).toBeCloseTo(3 * integral, 6);
  });

  it('is a point when its sd is 0', () => {
    const point = { kind: 'normal', mean: 2, sd: 0 };
    expect([posteriorQuantile(point, 1), posteriorCrps(point, 5)]).toEqual([2, 3]);
  });

  it('refuses a percentage as a probability', () => {
    expect(() => posteriorQuantile(standard, 97.5)).toThrow('from 0 to 1, not 97.5');
  });
});

describe('a grid posterior', () => {
  const uniform = {
    kind: 'grid',
    points: [0.125, 0.375, 0.625, 0.875],
    probabilities: [0.25, 0.25, 0.25, 0.25],
  };
  const gapped = { kind: 'grid', points: [0, 2, 4, 6, 8], probabilities: [0, 0.25, 0, 0.75, 0] };

  it('has the mean and sd of its points', () => {
    expect([posteriorMean(gapped), posteriorSd(gapped)]).toEqual([5, Math.sqrt(3)]);
  });

  it('spreads its mass over cells for quantiles, and skips empty ones', () => {
    expect([0, 0.125, 0.625, 1].map((probability) => posteriorQuantile(gapped, probability))).toEqual([
      1, 2, 6, 7,
    ]);
    expect(posteriorQuantile(uniform, 0.975)).toBeCloseTo(0.975, 14);
  });

  it.each([
    [0.3, 0.09 - 0.3 + 1 / 3],
    [-2, 2 + 1 / 3],
    [1.5, 0.5 + 1 / 3],
  ])('scores %f as the uniform distribution does', (observed, score) =>
    expect(posteriorCrps(uniform, observed)).toBeCloseTo(score, 14),
  );
});

it('summarises and scores draws', () => {
  const draws = [3, 1, 10, 2];
  const posterior = { kind: 'draws', draws };
  expect(summarisePosterior(posterior)).toEqual({
    mean: 4,
    sd: expect.closeTo(Math.sqrt(50 / 3), 12),
    q025: expect.closeTo(1.075, 12),
    q50: 2.5,
    q975: expect.closeTo(9.475, 12),
  });
  const distance = (from) => draws.reduce((sum, draw) => sum + Math.abs(draw - from), 0) / 4;
  const spread = draws.reduce((sum, draw) => sum + distance(draw), 0) / 4;
  for (const observed of [-5, 2, 2.5, 40])
    expect(posteriorCrps(posterior, observed)).toBeCloseTo(distance(observed) - spread / 2, 12);
});
