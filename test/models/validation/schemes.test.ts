import { expect, it } from 'vitest';
import { createRandom } from '../../../dsl/index.js';
import {
  bootstrapCore,
  bumper,
  crossValidate,
  mat,
  posteriorMean,
  wa,
  wapls,
} from '../../../models/index.js';
import { distanceKm } from '../../../models/places.js';
import { describeShared, readRecords, readTraining } from '../../shared.js';
import { average, gradient, meanOfSites } from '../gradient.js';
import { toy } from '../toy.js';

const quiet = { backend: 'reference', warn: () => {} };
const means = ({ posteriors }) => posteriors.map((posterior) => posterior && posteriorMean(posterior));
const twelve = gradient(12);

/** The sites that each fit saw and predicted, and the tables of the run. */
async function watch(training, settings) {
  const [folds, tables] = [[], {}];
  const fit = ({ samples: train }) => ({
    reconstruct(table) {
      folds.push({ train, test: table.samples, keys: Object.keys(table) });
      return { posteriors: table.samples.map(() => ({ kind: 'normal', mean: 0, sd: 1 })) };
    },
  });
  const onTable = ({ name, rows }) => void (tables[name] = [...rows]);
  const result = await crossValidate({ ...toy, fit }, training, { ...quiet, onTable, ...settings });
  return { ...result, folds, tables };
}

it('kfold cuts even random parts that depend on the seed, and lists them', async () => {
  const { folds, tables } = await watch(twelve, { scheme: 'kfold', folds: 5 });
  expect(folds.map(({ test }) => test.length)).toEqual([3, 3, 2, 2, 2]);
  expect(folds.flatMap(({ test }) => test).sort()).toEqual(twelve.samples.toSorted());
  for (const { train, test, keys } of folds) {
    expect(train).toEqual(twelve.samples.filter((site) => !test.includes(site)));
    expect(keys).toEqual(['samples', 'taxa', 'rows']);
  }
  expect(tables.folds).toEqual(
    folds.flatMap(({ train, test }, f) => test.map((site) => [site, `${f + 1}`, train.length])),
  );
  expect((await watch(twelve, { scheme: 'kfold', folds: 5 })).folds).toEqual(folds);
  expect((await watch(twelve, { scheme: 'kfold', folds: 5, seed: 2 })).folds).not.toEqual(folds);
  expect((await watch(twelve, { scheme: 'kfold' })).folds).toHaveLength(10);
  expect((await watch(gradient(6), { scheme: 'kfold' })).folds).toHaveLength(6);
});

it('group keeps each site with its group when an empty site is dropped', async () => {
  const training = { ...gradient(7), environment: [0, 1, 2, 3, 4, 5, 9] };
  training.rows[0] = training.taxa.map(() => 0);
  const groups = ['z', 'a', 'b', 'a', 'b', 'a', 'b'];
  const result = await crossValidate(meanOfSites, training, { ...quiet, scheme: 'group', groups });
  expect(means(result)).toEqual([undefined, 5, 3, 5, 3, 5, 3]);
});

it('h-block drops the site and those strictly nearer than h, across the date line', async () => {
  const places = [179, -180, -179, 179, 10, 20, 30].map((lon) => ({ lat: 0, lon }));
  const training = { ...gradient(7), places };
  const dropped = async (h) => {
    const { folds } = await watch(training, { scheme: 'h-block', h });
    return training.samples.filter((site) => !folds[0].train.includes(site));
  };
  const degree = distanceKm(places[0], places[1]);
  expect(degree).toBeCloseTo((2 * Math.PI * 6371) / 360, 9);
  expect(await dropped(0)).toEqual(['s1']);
  expect(await dropped(1e-6)).toEqual(['s1', 's4']);
  expect(await dropped(degree)).toEqual(['s1', 's4']);
  expect(await dropped(degree + 1e-6)).toEqual(['s1', 's2', 's4']);
  const { tables } = await watch(training, { scheme: 'h-block', h: 150 });
  expect(tables.folds[0]).toEqual(['s1', 's1', 4, expect.closeTo(2 * degree, 9)]);
});

const EVERY_SCHEME = [
  { strict: true },
  { scheme: 'kfold', folds: 3 },
  { scheme: 'group', groups: twelve.samples.map((_, site) => `${site % 3}`) },
  { scheme: 'h-block', h: 150 },
];

it.each(EVERY_SCHEME)("a site's own value cannot reach its prediction by BUMPER: %j", async (scheme) => {
  const options = {
    optimumPoints: 3,
    tolerancePoints: 2,
    abundancePoints: 1,
    scalingPoints: 1,
    presencePoints: 1,
  };
  const settings = { ...quiet, ...scheme, options: { ...options, gridPoints: 12 } };
  const moved = { ...twelve, environment: twelve.environment.with(4, 40) };
  const [before, after] = [
    await crossValidate(bumper, twelve, settings),
    await crossValidate(bumper, moved, settings),
  ];
  expect(after.posteriors[4]).toEqual(before.posteriors[4]);
  expect(means(after)).not.toEqual(means(before));
});

it('names a fold with too few sites before any fit, and warns of thin ones', async () => {
  const unfit = { ...toy, fit: () => expect.unreachable() };
  const groups = twelve.samples.map((_, site) => (site < 10 ? 'north' : 'south'));
  await expect(crossValidate(unfit, twelve, { ...quiet, scheme: 'group', groups })).rejects.toThrow(
    "With group 'north' left out: the fit would have 2 of the 12 sites, and needs at least 3. Split",
  );
  await expect(crossValidate(unfit, twelve, { ...quiet, scheme: 'h-block', h: 600 })).rejects.toThrow(
    /site 's5' and its neighbours left out: the fit would have 2 .* 3 other folds have too few.*smaller h/,
  );
  await expect(crossValidate(unfit, gradient(4), { ...quiet, scheme: 'kfold', folds: 2 })).rejects.toThrow(
    'In fold 1: the fit would have 2 of the 4 sites',
  );
  const { warnings } = await watch(twelve, { scheme: 'h-block', h: 500 });
  expect(warnings).toEqual([
    expect.stringMatching(/^In 4 of 12 folds \(around 's5', .* as few as 3 of the 12/),
  ]);
});

it("names the fold that has too few sites for the model's options", async () => {
  const settings = { ...quiet, scheme: 'kfold', folds: 2, options: { analogues: 8 } };
  await expect(crossValidate(mat, twelve, settings)).rejects.toThrow(/^In fold 1: /);
});

it.each([
  [{ folds: 3 }, 'folds belongs to the scheme kfold'],
  [{ scheme: 'kfold', folds: 13 }, '12 sites with taxa cannot be cut into 13 folds'],
  [{ scheme: 'kfold', folds: 2.5 }, 'folds cannot be 2.5'],
  [{ scheme: 'bootstrap', cycles: 1 }, 'cycles cannot be 1'],
  [{ scheme: 'group' }, 'needs groups'],
  [{ scheme: 'group', groups: ['a'] }, '1 group name for 12 sites'],
  [{ scheme: 'h-block', h: NaN }, 'needs h'],
])('refuses %j', async (settings, message) => {
  await expect(crossValidate(toy, twelve, { ...quiet, ...settings })).rejects.toThrow(message);
});

it('the bootstrap of a mean has the textbook standard error', async () => {
  const training = gradient(40);
  const core = {
    samples: ['known', 'alien'],
    taxa: [training.taxa[0], 'other'],
    rows: [
      [1, 0],
      [0, 1],
    ],
  };
  const cycles = 2000;
  const { errors, s2 } = await bootstrapCore(meanOfSites, training, core, { ...quiet, cycles });
  const centre = average(training.environment);
  const sd = Math.sqrt(average(training.environment.map((x) => (x - centre) ** 2)));
  expect(Math.abs(errors[0].v1 / (sd / Math.sqrt(40)) - 1)).toBeLessThan(4 / Math.sqrt(2 * cycles));
  expect(Math.abs(errors[0].mean - centre)).toBeLessThan((4 * errors[0].v1) / Math.sqrt(cycles));
  // A resample that misses a site is one of the other n − 1, whose mean is further from it by n / (n − 1).
  expect(s2 / sd).toBeCloseTo(40 / 39, 2);
  expect(errors[0].sep).toBeCloseTo(Math.sqrt(errors[0].v1 ** 2 + s2 ** 2), 12);
  expect(errors[1]).toBeUndefined();
});

it("the bootstrap's errors follow from the resamples that it lists", async () => {
  let resamples;
  const onTable = ({ name, rows }) => void (name === 'resamples' && (resamples = [...rows]));
  const result = await crossValidate(meanOfSites, twelve, {
    ...quiet,
    scheme: 'bootstrap',
    cycles: 60,
    onTable,
  });
  const x = twelve.environment;
  const outOfBag = x.map(() => []);
  for (let cycle = 1; cycle <= 60; cycle++) {
    const copies = resamples.filter((row) => row[1] === `${cycle}`).map((row) => row[2]);
    expect(average(copies)).toBe(1);
    copies.forEach((count, site) => count || outOfBag[site].push(average(copies.map((n, i) => n * x[i]))));
  }
  const s2 = Math.sqrt(average(outOfBag.map((values, site) => (x[site] - average(values)) ** 2)));
  outOfBag.forEach((values, site) => {
    const mean = average(values);
    const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
    expect(result.posteriors[site].mean).toBeCloseTo(mean, 12);
    expect(result.posteriors[site].sd).toBeCloseTo(Math.sqrt(variance + s2 ** 2), 12);
  });
  const squares = outOfBag.map((values, site) => average(values.map((value) => (x[site] - value) ** 2)));
  expect(result.performance.rmsep).toBeCloseTo(Math.sqrt(average(squares)), 12);
});

it("does not let a site's copies choose the number of analogues", async () => {
  // The taxa say nothing of the variable, so one analogue is best only if it is the site's own copy.
  const random = createRandom(1);
  const training = gradient(40);
  training.environment = training.environment.map(() => random.normal());
  let chosen;
  const onTable = ({ name, rows }) => void (name === 'fold-fits' && (chosen = rows.map((row) => row[2])));
  const options = { analogues: 'auto', weighting: 'equal' };
  const { warnings } = await crossValidate(mat, training, {
    ...quiet,
    scheme: 'bootstrap',
    cycles: 8,
    options,
    onTable,
  });
  expect(average(chosen)).toBeGreaterThan(3);
  expect(warnings).toContainEqual(expect.stringContaining('Run 100 cycles or more'));
});

describeShared('schemes on real data', () => {
  it.runIf(process.env.VARVE_LONG)(
    'kfold with a fold for each site gives the leave-one-out of rioja',
    async () => {
      const training = readTraining('imbrie-kipp', 'SumSST');
      const result = await crossValidate(wa, training, { scheme: 'kfold', folds: 61, warn: quiet.warn });
      const expected = readRecords('reference/imbrie-kipp/wa-sites.csv');
      expect(means(result)).toEqual(expected.map((row) => expect.closeTo(Number(row.loo_inverse), 7)));
    },
  );

  const cases = [
    [wa, {}],
    [wapls, { components: 2 }],
    [mat, {}],
    [bumper, { recomputePriors: true }],
  ];
  it.runIf(process.env.VARVE_LONG).each(cases)(
    'h = 0 is leave-one-out on Fennoscandia, where two lakes share a place: %#',
    async (calibration, options) => {
      const env = readRecords('data/fennoscandia/env.csv');
      const placeOf = new Map(env.map(({ sample, lat, lon }) => [sample, { lat: +lat, lon: +lon }]));
      const training = readTraining('fennoscandia', 'Tjul');
      const placed = { ...training, places: training.samples.map((site) => placeOf.get(site)) };
      const settings = { options, warn: quiet.warn };
      const blocked = await crossValidate(calibration, placed, { ...settings, scheme: 'h-block', h: 0 });
      const alone = await crossValidate(calibration, training, settings);
      expect(means(blocked)).toEqual(means(alone).map((mean) => expect.closeTo(mean, 9)));
    },
    300_000,
  );
});
