import { describe, expect, it } from 'vitest';
import { createModel } from '../../../dsl/model/model.js';
import { Normal } from '../../../index.js';
import { zimModel } from '../../../models/zim-dp/model.js';
import { scheduleOf } from '../../../models/zim-dp/plans.js';
import { geweke, GEWEKE_LIMIT } from '../../inference/geweke.js';
import { problemOf, setsOf } from './harness.js';

const rows = [
  [2, 0],
  [1, 1],
  [0, 3],
];
const values = [
  [1, 2, 4],
  [3, 1, 2],
];

/** Data can be drawn only with a proper effort, and with some taxon at each site. */
function drawable(declared) {
  const variables = declared.variables
    .filter(({ name }) => name !== 'log_lambda_total')
    .map((each) => {
      if (each.name.endsWith('effort')) return { ...each, distribution: Normal(0.5, 0.7) };
      const { absent } = each.distribution?.parameters ?? {};
      if (!absent) return each;
      const parameters = {
        ...each.distribution.parameters,
        absent: absent.sub(absent.min(declared.axis('taxon'))),
      };
      return { ...each, distribution: each.distribution.withParameters(parameters) };
    });
  return createModel(variables, declared.axes);
}

describe.each(['marginal', 'sharp', 'paper'])('the plan %s keeps the joint distribution', (plan) => {
  it.each([1, 2])('with %i variables, amplitudes and a core', (count) => {
    const options = {
      plan: plan.replace('sharp', 'marginal'),
      components: 2,
      concentration: 1,
      amplitudes: true,
      amplitudeSd: 0.5,
    };
    const problem = problemOf(setsOf(rows, ...values.slice(0, count)), options);
    const core = { samples: ['a'], taxa: problem.training.taxa, rows: [[1, 1]] };
    const declared = drawable(zimModel({ problem, core }));
    // The plan depends on the sites only through their number.
    const seen =
      plan === 'sharp' ? { ...problem, training: { ...problem.training, samples: Array(2000) } } : problem;
    const steps = scheduleOf(seen, declared, core).plan;
    const { worst, where } = geweke(declared, steps, { runs: 100, length: 25, warmup: 150 });
    expect(worst, where).toBeLessThan(GEWEKE_LIMIT);
  });
});

it('gives a surface that is the normal density, and each of three correlations the law of a uniform matrix', () => {
  const taxa = 3000;
  const wide = [0, 1, 2, 3].map(() => new Array(taxa).fill(1));
  const problem = problemOf(setsOf(wide, [1, 2, 4, 5], [3, 1, 2, 7], [0, 1, 0.2, 3]), { components: 1 });
  const drawn = zimModel({ problem }).simulate({ given: { effort: 0 } });
  for (let pair = 0; pair < 3; pair++) {
    // Beta(3/2, 3/2) on (−1, 1): the square has a mean of 1/4 and an sd of 1/4.
    const squares = drawn.correlation.values.reduce((sum, r, i) => sum + (i % 3 === pair ? r * r : 0), 0);
    expect(Math.abs(squares / taxa - 0.25)).toBeLessThan((4.5 * 0.25) / Math.sqrt(taxa));
  }
  const [[a, b, c], variances] = [drawn.correlation.values, drawn.variance.values];
  const [p, q, r] = problem.variables.map(
    (each, d) => (each.values[0] - drawn.optimum.values[d]) / Math.sqrt(variances[d]),
  );
  const determinant = 1 + 2 * a * b * c - a * a - b * b - c * c;
  const form =
    p * p * (1 - c * c) +
    q * q * (1 - b * b) +
    r * r * (1 - a * a) +
    2 * (p * q * (b * c - a) + p * r * (a * c - b) + q * r * (a * b - c));
  const volume = (2 * Math.PI) ** 3 * determinant * variances[0] * variances[1] * variances[2];
  expect(Math.log(drawn.response.values[0])).toBeCloseTo(-form / determinant / 2 - Math.log(volume) / 2, 9);
});
