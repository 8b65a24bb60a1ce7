import { expect, it } from 'vitest';
import { createRandom } from '../../../dsl/index.js';
import { fitMixtures, standardise } from '../../../models/layer-mixtures.js';
import { describeShared, readRecords } from '../../shared.js';

const normal = (x, mean, precision) =>
  Math.sqrt(precision / (2 * Math.PI)) * Math.exp(-0.5 * precision * (x - mean) ** 2);
const AS_GIVEN = { centres: [0, 0], scales: [1, 1] };

it('recovers a diagonal mixture from its density on a grid', () => {
  const truth = [
    { weight: 0.3, means: [-3, 1], precisions: [4, 1] },
    { weight: 0.7, means: [2, -1], precisions: [1, 2] },
  ];
  const points = Array.from({ length: 61 * 61 }, (_, k) => [
    (k % 61) / 4 - 7.5,
    Math.floor(k / 61) / 4 - 7.5,
  ]);
  const layer = {
    sample: 'a',
    columns: [0, 1].map((j) => points.map((point) => point[j])),
    weights: points.map(([x, y]) =>
      truth.reduce(
        (sum, c) =>
          sum + c.weight * normal(x, c.means[0], c.precisions[0]) * normal(y, c.means[1], c.precisions[1]),
        0,
      ),
    ),
  };
  const { layers } = fitMixtures([layer], ['x', 'y'], {
    components: 2,
    covariance: 'diagonal',
    standardisation: AS_GIVEN,
  });
  const flat = (mixture) =>
    mixture.flatMap(({ weight, means, precisions }) => [weight, ...means, ...precisions]);
  const found = flat(layers[0].toSorted((a, b) => a.weight - b.weight));
  flat(truth).forEach((value, i) => expect(found[i]).toBeCloseTo(value, 2));
});

it.each(['spherical', 'diagonal'])(
  '%s mixtures keep the mean and total variance, and follow the seed',
  (covariance) => {
    const random = createRandom(1);
    const layers = [300, 35].map((length, i) => ({
      sample: `s${i}`,
      columns: [0, 1].map(() => Array.from({ length }, () => random.gamma(2))),
    }));
    const fit = (seed) => fitMixtures(layers, ['x', 'y'], { covariance, seed, standardisation: AS_GIVEN });
    expect(fit(1)).toEqual(fit(1));
    expect(fit(2)).not.toEqual(fit(1));
    expect(fit(1).layers.map(({ length }) => length)).toEqual([10, 3]);
    const [mixture] = fit(1).layers;
    const [x, y] = layers[0].columns;
    expect(mixture.reduce((sum, c) => sum + c.weight * c.means[0], 0)).toBeCloseTo(
      x.reduce((a, b) => a + b) / 300,
      9,
    );
    const second = (c, j) => c.means[j] ** 2 + 1 / c.precisions[j];
    expect(mixture.reduce((sum, c) => sum + c.weight * (second(c, 0) + second(c, 1)), 0)).toBeCloseTo(
      x.reduce((sum, value, p) => sum + value ** 2 + y[p] ** 2, 0) / 300,
      2,
    );
  },
);

it('gives a single cell of a grid the variance of that cell, and refuses a single value', () => {
  const cell = { sample: 'a', columns: [[1, 3, 5]], weights: [0, 1, 0] };
  const { layers, centres, scales } = fitMixtures([{ ...cell, spacing: [2] }], ['x']);
  expect([centres[0], layers[0].length]).toEqual([3, 1]);
  expect(scales[0] ** 2 / layers[0][0].precisions[0]).toBeCloseTo(4 / 12, 12);
  expect(() => fitMixtures([cell], ['x'])).toThrow(/'a' has only one value for x/);
});

describeShared("Sluggan's marginal data posteriors", () => {
  it('are standardised as by Bclim, and fitted as well as by mclust', () => {
    const parameters = readRecords('reference/bclim/parameters.csv');
    const variables = parameters.map((row) => row.dimension);
    const draws = readRecords('data/sluggan/mdp-samples.csv');
    const all = Array.from({ length: 115 }, (_, i) => draws.slice(1000 * i, 1000 * (i + 1))).map((rows) => ({
      sample: rows[0].sample,
      columns: variables.map((name) => rows.map((row) => Number(row[name]))),
    }));
    const standardisation = standardise(all, variables);
    const { centres, scales } = standardisation;
    parameters.forEach(({ centre, scale }, j) => {
      expect(centres[j] / centre).toBeCloseTo(1, 8);
      expect(scales[j] / scale).toBeCloseTo(1, 8);
    });

    const layers = all.filter((_, i) => i % 3 === 0);
    const { logLikelihoods } = fitMixtures(layers, variables, { standardisation });
    const reference = readRecords('reference/bclim/mixtures.csv');
    const gains = layers.map(({ sample, columns }, i) => {
      const mixture = reference
        .filter((row) => row.sample === sample)
        .map((row) => Object.values(row).slice(2).map(Number));
      const density = (p) =>
        mixture.reduce(
          (sum, [weight, ...rest]) =>
            sum +
            columns.reduce(
              (product, column, j) =>
                product * normal((column[p] - centres[j]) / scales[j], rest[j], rest[3]),
              weight,
            ),
          0,
        );
      return logLikelihoods[i] - columns[0].reduce((sum, _, p) => sum + Math.log(density(p)), 0) / 1000;
    });
    // Both find local maxima, so single layers differ either way.
    const mean = gains.reduce((a, b) => a + b) / gains.length;
    const error = Math.hypot(...gains.map((gain) => gain - mean)) / gains.length;
    expect(mean).toBeGreaterThan(-3 * error);
    expect(Math.max(...gains.map(Math.abs))).toBeLessThan(0.25);
  });
});
