import { expect, test } from 'vitest';
import { createRandom } from '../../dsl/random/random.js';
import { sumOfBumps } from '../../inference/irmcmc/bumps.js';

test.each([1, 3])('the sum of bumps in %i dimensions is that of their exponentials', (dimension) => {
  const random = createRandom(dimension);
  const normals = (length, sd) => Float64Array.from({ length }, () => sd * random.normal());
  for (let trial = 0; trial < 200; trial++) {
    const [point, centres] = [normals(dimension, 2), normals(5 * dimension, 1)];
    let exact = 0;
    for (let at = 0; at < centres.length; at += dimension)
      exact += Math.exp(-2 * point.reduce((sum, x, a) => sum + (x - centres[at + a]) ** 2, 0));
    expect(Math.abs(sumOfBumps(point, centres, 0.5) - exact)).toBeLessThan(1e-13 * exact + 5 * Math.exp(-48));
  }
});
