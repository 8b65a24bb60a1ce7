import { expect, it } from 'vitest';
import { createRandom } from '../../../dsl/index.js';
import { holm, pairedDifference } from '../../../models/comparison/paired.js';

// The expected values of this test are from SciPy 1.17.
it('is the paired t test for a mean', () => {
  const found = pairedDifference(
    [1.2, 0.7, 2.9, 1.1, 0.4, 1.8],
    [0.9, 0.8, 2.1, 0.6, 0.5, 1.1],
    [...'abcdef'],
  );
  expect(found.p).toBeCloseTo(0.07847372107626725, 12);
  expect(found.lower).toBeCloseTo(-0.057797240678340134, 12);
  expect(found.upper).toBeCloseTo(0.75779724067834, 12);
});

it('finds nothing in rounding error, and no uncertainty from one group', () => {
  const terms = [1, 2, 3, 4];
  const nudged = terms.map((term) => term * (1 + 1e-14));
  expect(pairedDifference(terms, nudged, [...'abcd'])).toMatchObject({ difference: 0, p: 1 });
  expect(pairedDifference(terms, [0, 1, 2, 3], [...'aaaa'])).toMatchObject({
    difference: 1,
    se: NaN,
    p: NaN,
  });
});

it("adjusts by Holm's method", () => {
  expect(holm([0.04, 0.01, 0.03, 0.6])).toEqual([0.09, 0.04, 0.09, 0.6].map((p) => expect.closeTo(p, 12)));
});

/** How often the interval holds the true difference of RMSEPs, when that share of the errors' variance is a group's. */
function coverage(share, grouped) {
  const random = createRandom(1, 'coverage');
  const groups = Array.from({ length: 120 }, (_, site) => `${Math.floor(site / 6)}`);
  const units = grouped ? groups : groups.map((_, site) => `${site}`);
  function errors() {
    const common = Array.from({ length: 20 }, () => random.normal());
    return groups.map((group) => Math.sqrt(share) * common[group] + Math.sqrt(1 - share) * random.normal());
  }
  let held = 0;
  for (let replicate = 0; replicate < 1000; replicate++) {
    const [first, own] = [errors(), errors()];
    const second = first.map((error, site) => 1.2 * (0.8 * error + 0.6 * own[site]));
    const [a, b] = [first, second].map((each) => each.map((error) => error * error));
    const { lower, upper } = pairedDifference(b, a, units, Math.sqrt);
    held += Number(lower <= 0.2 && 0.2 <= upper);
  }
  return held / 1000;
}

it('covers a difference of RMSEPs, and needs the groups if their sites err alike', () => {
  const error = 4 * Math.sqrt((0.95 * 0.05) / 1000);
  const [independent, grouped, ignored] = [coverage(0, false), coverage(0.7, true), coverage(0.7, false)];
  expect(Math.abs(independent - 0.95)).toBeLessThan(error);
  expect(Math.abs(grouped - 0.95)).toBeLessThan(error);
  expect(ignored).toBeLessThan(0.85);
});
