import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createRandom, posteriorRegion, scoreRegions } from '../../../index.js';
import { simulate } from './simulated.js';

const grid = (probabilities) => ({ kind: 'grid', points: probabilities.map((_, k) => k), probabilities });
const near = (...pairs) =>
  pairs.map(([lower, upper]) => ({ lower: expect.closeTo(lower, 5), upper: expect.closeTo(upper, 5) }));

it('gives a normal posterior its central interval', () => {
  expect(posteriorRegion({ kind: 'normal', mean: 1, sd: 2 })).toEqual(near([-2.919928, 4.919928]));
});

it('gives an interval for each mode of a grid, and part of the last cell', () => {
  const region = posteriorRegion(grid([0.05, 0.4, 0, 0.05, 0.2, 0.3]), 0.8);
  expect(region).toEqual(near([0.5, 1.5], [4, 5.5]));
});

it('holds just the probability of any grid, in its likeliest cells', () => {
  const weights = fc.array(fc.nat(5), { minLength: 2, maxLength: 12 }).filter((each) => each.some(Boolean));
  const property = fc.property(weights, fc.integer({ min: 1, max: 99 }), (weights, percent) => {
    const total = weights.reduce((sum, weight) => sum + weight);
    const region = posteriorRegion(grid(weights.map((weight) => weight / total)), percent / 100);
    const shares = weights.map((_, k) =>
      region.reduce(
        (sum, { lower, upper }) => sum + Math.max(0, Math.min(upper, k + 0.5) - Math.max(lower, k - 0.5)),
        0,
      ),
    );
    expect(shares.reduce((sum, share, k) => sum + (share * weights[k]) / total, 0)).toBeCloseTo(
      percent / 100,
      10,
    );
    const leastInside = Math.min(...weights.filter((_, k) => shares[k] > 1e-9));
    expect(Math.max(...weights.filter((_, k) => shares[k] < 1 - 1e-9))).toBeLessThanOrEqual(leastInside);
  });
  fc.assert(property, { seed: 1 });
});

it('scores the sites that have a posterior, and leaves out the gap between modes', () => {
  const parted = grid([0.5, 0, 0.5]);
  const scores = scoreRegions({ observed: [0, 1, 7], posteriors: [parted, parted, undefined] });
  expect(scores).toMatchObject({ coverage: 0.5, width: expect.closeTo(1.9, 12) });
  expect(scores.regions.map((region) => region?.length)).toEqual([2, 2, undefined]);
});

it.each(['normal', 'grid', 'draws'])('covers 95% of simulated sites of the kind %s', (kind) => {
  const sites = 500;
  const { coverage } = scoreRegions(simulate(kind, createRandom(1), { sites, count: 300 })[0]);
  expect(Math.abs(coverage - 0.95)).toBeLessThan(4.5 * Math.sqrt((0.95 * 0.05) / sites));
});
