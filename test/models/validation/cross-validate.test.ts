import { expect, it, vi } from 'vitest';
import { crossValidate } from '../../../models/index.js';
import { lakes, toy } from '../toy.js';

const quiet = { backend: 'reference', warn: () => {} };
const means = ({ posteriors }) => posteriors.map((posterior) => posterior?.mean);
const BY_HAND = [4, 10 / 3, 20 / 3, 6];

it('refits for each site, prepares once and frees every fit', async () => {
  const [dispose, progress, prepare] = [vi.fn(), vi.fn(), vi.fn((table) => table)];
  const watched = { ...toy, prepare, fit: (...args) => ({ ...toy.fit(...args), dispose }) };
  const result = await crossValidate(watched, lakes, { ...quiet, progress });
  expect(means(result)).toEqual(BY_HAND);
  expect(result.performance.rmsep).toBeCloseTo(Math.sqrt(20 / 9), 14);
  expect(result.notes).toEqual(['Fitted 4 sites.']);
  expect(prepare).toHaveBeenCalledOnce();
  expect(dispose).toHaveBeenCalledTimes(5);
  expect(progress).toHaveBeenLastCalledWith(4, 4);
});

it("uses the fit's own leave-one-out", async () => {
  const posteriors = [1, 2, 3, 4].map((mean) => ({ kind: 'normal', mean, sd: 1 }));
  const fit = vi.fn(() => ({ leaveOneOut: () => ({ posteriors }) }));
  expect(means(await crossValidate({ ...toy, fit }, lakes, quiet))).toEqual([1, 2, 3, 4]);
  expect(fit).toHaveBeenCalledOnce();
});

it('keeps an empty site and an unpredictable one in the results, and out of the scores', async () => {
  const training = {
    variable: 'pH',
    samples: ['empty', 'odd', ...lakes.samples],
    taxa: [...lakes.taxa, 'rare'],
    rows: [[0, 0, 0, 0], [0, 0, 0, 1], ...lakes.rows.map((row) => [...row, 0])],
    environment: [1, 9, ...lakes.environment],
  };
  const result = await crossValidate(toy, training, quiet);
  expect(means(result)).toEqual([undefined, undefined, ...BY_HAND]);
  expect(result.performance.predicted).toBe(4);
  expect(result.warnings).toEqual([
    expect.stringContaining("1 training site with no taxa ('empty')"),
    expect.stringContaining("No prediction for 2 sites ('empty', 'odd')"),
  ]);
});

it('names a fold that cannot be fitted', async () => {
  const training = { ...lakes, environment: [2, 2, 5, 2] };
  await expect(crossValidate(toy, training, quiet)).rejects.toThrow("With site 'c' left out: pH is the same");
});

it('refuses sites that share no taxon, and an unknown scheme', async () => {
  const apart = {
    ...lakes,
    taxa: [...lakes.taxa, 'rare'],
    rows: lakes.samples.map((_, site) => [0, 0, 0, 0].with(site, 1)),
  };
  await expect(crossValidate(toy, apart, quiet)).rejects.toThrow('no site can be predicted');
  await expect(crossValidate(toy, lakes, { scheme: 'lo' })).rejects.toThrow(
    'Choose one of: loo, irmcmc, kfold',
  );
});
