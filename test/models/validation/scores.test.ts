import { expect, it } from 'vitest';
import { scorePredictions } from '../../../models/index.js';
import { describeShared, readRecords } from '../../shared.js';

const normal = (mean, sd = 1) => ({ kind: 'normal', mean, sd });

it('scores only the sites that have a prediction', () => {
  const scores = scorePredictions([0, 99, 10, 20], [normal(1), undefined, normal(13), normal(19)]);
  expect(scores).toMatchObject({ predicted: 3, meanBias: -1, maxBias: 3, coverage95: 2 / 3 });
  expect(scores.rmsep).toBeCloseTo(Math.sqrt(11 / 3), 14);
});

it('closes the intervals of the maximum bias on the right', () => {
  expect(scorePredictions([0, 1, 10], [normal(2), normal(-1), normal(10.5)]).maxBias).toBe(0.5);
});

it('has the mean absolute error as the CRPS of point predictions', () => {
  expect(scorePredictions([0, 10], [normal(1, 0), normal(7, 0)]).crps).toBe(2);
});

describeShared('against rioja', () => {
  it.each(['swap', 'imbrie-kipp'])('scores the four forms of WA on %s', (set) => {
    const sites = readRecords(`reference/${set}/wa-sites.csv`);
    const models = readRecords(`reference/${set}/wa-performance.csv`);
    expect(models).toHaveLength(4);
    for (const expected of models) {
      const scores = scorePredictions(
        sites.map((site) => Number(site.observed)),
        sites.map((site) => normal(Number(site[`loo_${expected.model}`]))),
      );
      expect(scores.rmsep).toBeCloseTo(Number(expected.loo_rmsep), 11);
      expect(scores.r2).toBeCloseTo(Number(expected.loo_r2), 11);
      expect(scores.meanBias).toBeCloseTo(Number(expected.loo_avg_bias), 11);
      expect(scores.maxBias).toBeCloseTo(Number(expected.loo_max_bias), 11);
    }
  });
});
