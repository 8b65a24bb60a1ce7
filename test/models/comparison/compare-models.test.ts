import { expect, it } from 'vitest';
import { compareModels, crossValidate } from '../../../models/index.js';
import { average, gradient, meanOfSites } from '../gradient.js';
import { toy } from '../toy.js';

const quiet = { backend: 'reference', warn: () => {} };
const training = gradient(20);

it.each([
  {},
  { scheme: 'kfold', folds: 4, seed: 7 },
  { scheme: 'group', groups: training.samples.map((_, site) => `${site % 4}`) },
  { scheme: 'h-block', h: 200 },
  { scheme: 'bootstrap', cycles: 30 },
])('scores each model as a validation of it alone would: %j', async (scheme) => {
  const { models, differences } = await compareModels([toy, meanOfSites], training, { ...quiet, ...scheme });
  for (const [m, calibration] of [toy, meanOfSites].entries()) {
    const { performance } = await crossValidate(calibration, training, { ...quiet, ...scheme });
    expect(models[m].performance).toEqual({ ...performance, rmsep: expect.closeTo(performance.rmsep, 12) });
  }
  expect(differences.map(({ score }) => score)).toEqual(['rmsep', 'meanBias', 'coverage95', 'crps']);
  for (const { model, against, score, difference } of differences) {
    expect([model, against]).toEqual(['mean', 'toy']);
    expect(difference).toBeCloseTo(models[1].performance[score] - models[0].performance[score], 12);
  }
});

it("gives a model the same folds as its twin, and never uses a fit's own leave-one-out", async () => {
  const fit = (...args) => ({ ...toy.fit(...args), leaveOneOut: () => expect.unreachable() });
  for (const scheme of ['loo', 'kfold', 'bootstrap']) {
    const twin = { calibration: { ...toy, fit }, label: 'twin' };
    const { differences } = await compareModels([toy, twin], training, { ...quiet, scheme });
    for (const each of differences) expect(each).toMatchObject({ difference: 0, se: 0, pHolm: 1 });
  }
});

it('scores all on the sites that all predicted, and says so', async () => {
  const odd = {
    ...training,
    taxa: [...training.taxa, 'rare'],
    rows: training.rows.map((row, site) => (site === 0 ? [0, 0, 0, 0, 1] : [...row, 0])),
  };
  const warnings = [];
  const { shared, models } = await compareModels([toy, meanOfSites], odd, {
    ...quiet,
    warn: (text) => warnings.push(text),
  });
  expect(shared).toEqual(training.samples.slice(1));
  expect(models[1].validation.performance.predicted).toBe(20);
  const centre = average(odd.environment);
  const squares = odd.environment.slice(1).map((x) => (((x - centre) * 20) / 19) ** 2);
  expect(models[1].performance.rmsep).toBeCloseTo(Math.sqrt(average(squares)), 12);
  expect(warnings).toEqual([
    expect.stringContaining("toy: No prediction for 1 site ('s1')"),
    expect.stringContaining("Only some models predict T at 1 site ('s1')"),
  ]);
});

it('refuses one model, a repeated name and a bad option before any fit', async () => {
  const unfit = { ...toy, fit: () => expect.unreachable() };
  await expect(compareModels([unfit], training)).rejects.toThrow('at least two models');
  await expect(compareModels([unfit, unfit], training)).rejects.toThrow("Two models are called 'toy'");
  const bad = { calibration: meanOfSites, options: { width: 1 } };
  await expect(compareModels([unfit, bad], training)).rejects.toThrow(/^mean: .*width/);
});
