import { expect, it } from 'vitest';
import { fitComponents, testWapls } from '../../bench/studies/components.js';
import { holdenStudy } from '../../bench/studies/holden.js';
import { compare, spreadOf } from '../../bench/studies/study.js';
import { terBraakStudy } from '../../bench/studies/ter-braak.js';
import { reconstruct, scorePredictions, simulateDesign, wapls } from '../../models/index.js';

const upTo = (count) => Array.from({ length: count }, (_, i) => count - i);

it('takes an interval from the order of the replicates', () => {
  expect(spreadOf('f', upTo(19))).toMatchObject({ median: 10, lower: 1, upper: 19, level: 0.9 });
  expect(spreadOf('f', upTo(79))).toMatchObject({ median: 40, lower: 2, upper: 78, level: 0.95 });
});

it('allows for the rounding of a published figure', () => {
  const outside = (published) => spreadOf('f', [1.04, 1.96], published).outside;
  expect(['1.0', '1.00', '2.0', '2.00'].map(outside)).toEqual([undefined, 'below', undefined, 'above']);
});

it('scores a test set from the coefficients as a reconstruction would', async () => {
  const warn = () => {};
  const { training, test } = await simulateDesign('ter-braak-3', { sites: 20, test: 50, warn });
  const { coefficients } = await fitComponents(wapls, training, 3);
  expect(coefficients[1]).toContain(undefined);
  const { posteriors } = await reconstruct(wapls, training, test, { options: { components: 2 }, warn });
  const [found, expected] = [
    testWapls(coefficients[1], test),
    scorePredictions(test.environment, posteriors),
  ];
  for (const score of ['rmsep', 'meanBias', 'maxBias']) expect(found[score]).toBeCloseTo(expected[score], 9);
});

it.runIf(process.env.VARVE_LONG).each([terBraakStudy, holdenStudy])(
  'gives every published figure of $title',
  async (study) => {
    const spreads = compare(study, [await study.replicate(1, 0)]);
    expect(spreads.map(({ figure }) => figure)).toEqual(expect.arrayContaining(Object.keys(study.published)));
  },
  300_000,
);
