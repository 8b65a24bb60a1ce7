import { describe, expect, it } from 'vitest';
import { createRandom } from '../../../dsl/index.js';
import { resolveOptions, spatiotemporal } from '../../../models/index.js';
import { distanceKm, withContinuousLongitudes } from '../../../models/places.js';
import { estimateCovariance } from '../../../models/spatiotemporal/plug-in.js';
import { pose } from '../../../models/spatiotemporal/pose.js';
import { fitVariogram } from '../../../models/spatiotemporal/variogram.js';
import { describeShared, readAssemblages, readRecords, readTraining } from '../../shared.js';
import { cores, training } from './lakes.js';

function posed(options = {}, { preset = undefined, lakes = training, given = cores } = {}) {
  const [warnings, notes] = [[], []];
  const context = { warn: (text) => warnings.push(text), note: (text) => notes.push(text) };
  const { coupling, runs } = pose(lakes, given, resolveOptions(spatiotemporal, { preset, options }), context);
  return { coupling, runs, ...runs[0].problem, figures: runs[0].figures, warnings, notes };
}
const without = (field) => cores.map((core) => ({ ...core, [field]: undefined }));
const expectRatio = (a, b, ratio = 1) => expect(a / b / ratio).toBeCloseTo(1, 6);

describe('places', () => {
  it('measures great circles', () => {
    const degree = (6371 * Math.PI) / 180;
    expectRatio(distanceKm({ lat: 0, lon: 179.5 }, { lat: 0, lon: -179.5 }), degree);
    expectRatio(distanceKm({ lat: 60, lon: 0 }, { lat: 60, lon: 180 }), 60 * degree);
    expectRatio(distanceKm({ lat: 12, lon: 30 }, { lat: -12, lon: -150 }), 180 * degree);
    expect(distanceKm({ lat: 58.3, lon: 13.7 }, { lat: 58.3, lon: 13.7 })).toBe(0);
  });

  it('puts the jump in longitude where there are no places', () => {
    const joined = (...lons) =>
      withContinuousLongitudes(lons.map((lon) => ({ lat: 0, lon }))).map(({ lon }) => lon);
    expect(joined(179, -179, 170)).toEqual([179, 181, 170]);
    expect(joined(355, 5, -10)).toEqual([-5, 5, -10]);
  });
});

describe('the plug-in covariance', () => {
  it('recovers an exact variogram', () => {
    // Each pair of neighbours in the list differs by just the right amount; all other pairs are out of reach.
    const lags = Array.from({ length: 15 }, (_, k) => (1000 * (k + 0.5)) / 30);
    const residuals = lags.flatMap((lag) => [0, Math.sqrt(2 * (0.5 + 2 * (1 - Math.exp(-lag / 120))))]);
    const distances = residuals.map((_, i) =>
      residuals.map((_, j) => (i >> 1 === j >> 1 ? lags[i >> 1] : 1000)),
    );
    const { sill, range, nugget } = fitVariogram(distances, residuals, 1000, 0);
    expect([sill, range / 100, nugget]).toEqual([2, 1.2, 0.5].map((value) => expect.closeTo(value, 2)));
  });

  it('takes out a linear trend, even on a straight line of places', () => {
    const places = Array.from({ length: 12 }, (_, i) => ({ lat: 50 + i, lon: 7 }));
    const estimate = estimateCovariance({ places, values: places.map(({ lat }) => 40 - 0.7 * lat) }, 1e-4);
    expect(estimate.sill + estimate.nugget).toBeCloseTo(1e-4, 10);
    expect(estimate.predict({ lat: 53.5, lon: 7 })).toBeCloseTo(40 - 0.7 * 53.5, 5);
  });

  it('keeps the nugget off the covariance of two cores at one place', () => {
    const given = cores.map((core) => ({ ...core, place: cores[0].place }));
    const { space, figures } = posed({ covariance: 'plugin' }, { given });
    const [sill, total] = [figures.plugInSill, figures.plugInSill + figures.plugInNugget];
    expect(total).toBeGreaterThan(sill);
    expect(space.covariance.flat()).toEqual([total, sill, sill, total]);
  });
});

describe('the default priors', () => {
  it('take the fullest coupling that the places allow', () => {
    expect(posed().coupling).toBe('spatial');
    expect(posed({}, { given: [cores[0]] }).coupling).toBe('independent');
    expect(posed({}, { given: without('place') })).toMatchObject({
      coupling: 'shared',
      notes: [expect.stringContaining("'north', 'south' have none")],
    });
    const lakes = { ...training, places: undefined };
    expect(() => posed({ coupling: 'spatial' }, { lakes })).toThrow(
      'at least 10 training sites at different places',
    );
  });

  it.each([
    ['smooth', 100],
    ['brownian', 10],
  ])('stretch with time, for %s steps', (steps, ratio) => {
    const given = cores.map((core) => ({ ...core, ages: core.ages.map((age) => 10 * age) }));
    expectRatio(posed({ steps }, { given }).kappa.scale, posed({ steps }).kappa.scale, ratio);
  });

  it('scale with the variable', () => {
    const lakes = { ...training, environment: training.environment.map((x) => 1000 * x) };
    const [large, small] = [
      posed({}, { lakes, given: without('modern') }),
      posed({}, { given: without('modern') }),
    ];
    expectRatio(large.kappa.scale, small.kappa.scale);
    expectRatio(large.means[1], small.means[1], 1000);
    for (const k of [0, 1, 2]) expectRatio(large.space.trend.sd[k], small.space.trend.sd[k], 1000);
    for (const name of ['sill', 'nugget']) expectRatio(large.space[name].scale, small.space[name].scale, 1e6);
    expectRatio(large.space.jitter, small.space.jitter, 1e6);
    expect(large.space.range).toEqual(small.space.range);
  });

  it('are the same across 180 degrees', () => {
    const moved = ({ lat, lon }) => ({ lat, lon: lon > 15 ? lon - 195 : lon + 165 });
    const lakes = { ...training, places: training.places.map(moved) };
    const given = without('modern').map((core) => ({ ...core, place: moved(core.place) }));
    const [across, home] = [posed({}, { lakes, given }), posed({}, { given: without('modern') })];
    across.space.places.forEach(({ lon }, i) => expect(lon - home.space.places[i].lon).toBeCloseTo(165, 9));
    expectRatio(across.space.sill.scale, home.space.sill.scale);
    expectRatio(across.means[0], home.means[0]);
    expect(across.warnings).toEqual([]);
  });

  it('start a core with no modern value from its neighbours, or else vaguely', () => {
    const given = without('modern');
    const simulated = cores.map(({ modern }) => modern + 0.5 * Math.sin(15));
    posed({}, { given }).means.forEach((mean, c) =>
      expect(Math.abs(mean - simulated[c])).toBeLessThan(3 * 0.3),
    );
    const [vague, known] = [posed({ coupling: 'shared' }, { given }), posed({ coupling: 'shared' })];
    expectRatio(vague.space.covariance[0][0], known.space.covariance[0][0], 9);
    expectRatio(vague.kappa.scale, known.kappa.scale, 9);
    expect(vague.warnings).toEqual([]);
    expect(posed({ coupling: 'shared' }, { given, preset: 'holmstrom' }).warnings).toEqual([
      expect.stringContaining('no modern value'),
    ]);
  });

  it('use the places nearest the cores, and each once', () => {
    const places = training.places.map((place, i) =>
      i === 12 || i === 13 ? cores[0].place : i === 0 ? undefined : place,
    );
    const { space, notes } = posed({ mostPlaces: 12 }, { lakes: { ...training, places } });
    expect(space.places).toHaveLength(12);
    expect(space.values).toContain((training.environment[12] + training.environment[13]) / 2);
    expect(notes).toEqual([
      expect.stringContaining("no place: 'lake1'"),
      expect.stringContaining('12 of 22'),
    ]);
  });

  it('warn of a swapped place, a modern value in other units, and a record that ends long ago', () => {
    const odd = {
      ...cores[0],
      place: { lat: 15, lon: 61 },
      modern: 277,
      ages: cores[0].ages.map((age) => age + 9000),
    };
    expect(posed({ coupling: 'spatial' }, { given: [odd] }).warnings).toEqual(
      ['Check its units', 'not swapped', 'dates from 8960'].map((text) => expect.stringContaining(text)),
    );
  });

  it('refuse a single date, and one site for several cores', () => {
    const given = [{ ...cores[1], ages: [5, 5, 5, 5, 5] }];
    expect(() => posed({}, { given })).toThrow('all of age 5');
    expect(() => posed({ modern: 4 })).toThrow('describe a single core');
    expect(posed({ modern: 4.5 }, { given: [cores[0]] }).means).toEqual([4.5]);
  });
});

describe("kappa's prior from a simulation", () => {
  const series = (length, valueAt) => {
    const ages = Array.from({ length }, (_, i) => length - 50 - i);
    return { ages, values: ages.map(valueAt) };
  };
  const elicit = (simulation, ages, options = {}) =>
    posed({ simulation, startSd: 2, ...options }, { given: [{ ...cores[1], ages }] });

  it('is equation 21, inside and beyond the series', () => {
    const ramp = series(1150, (age) => age / 100);
    const { kappa } = elicit(ramp, [0, 80.5, 500, 1050, 1300], { kappaShape: 5 });
    expect(kappa.shape).toBe(5);
    expectRatio(kappa.shape * kappa.scale, 4 / 0.01 ** 2);
    expectRatio(elicit(ramp, [0, 100, 200, 300, 400], { steps: 'brownian' }).kappa.scale, 4 / (1 / 100));
  });

  it('averages the years that end at each date', () => {
    // A spike 129 years BP is in the mean of 100 to 129, and in no other that is sampled.
    const spike = series(1150, (age) => (age === 129 ? 30 : 0));
    expectRatio(elicit(spike, [99, 100, 130, 140, 150]).kappa.scale, (4 * 4) / (1 + 1 / 30 ** 2));
  });

  it('imputes the mean change of white noise', () => {
    const random = createRandom(1);
    const noise = series(40_000, () => random.normal());
    // Means of 30 years that are 10 apart differ with variance 2 × 10 / 30². The estimate's sd is 2%.
    const { kappa } = elicit(noise, [50_000, 50_010, 50_020, 50_030, 50_040]);
    expect(Math.abs(kappa.scale / (4 / (20 / 30 ** 2 / 10 ** 2)) - 1)).toBeLessThan(0.09);
  });

  it('refuses gaps, a short or level series and a second scale, and warns of long steps', () => {
    const ramp = series(200, (age) => age);
    const { ages } = cores[1];
    expect(() => elicit({ ...ramp, ages: ramp.ages.with(0, 160) }, ages)).toThrow('from 149 to 160');
    expect(() => elicit(series(35, Number), ages)).toThrow('too few for means of 30');
    expect(() =>
      elicit(
        series(200, () => 0.1),
        ages,
      ),
    ).toThrow('does not change');
    expect(() => elicit(ramp, ages, { kappaScale: 1 })).toThrow('Give only one');
    expect(elicit(ramp, ages).warnings).toEqual([expect.stringContaining('is short for 4')]);
  });
});

describeShared('the preset on the Fennoscandian cores', () => {
  function real(options, names = undefined) {
    const placeOf = ({ lat, lon }) => ({ lat: Number(lat), lon: Number(lon) });
    const places = readRecords('data/fennoscandia/env.csv').map(placeOf);
    const given = readRecords('data/fennoscandia/cores.csv')
      .filter(({ core }) => names?.includes(core) ?? true)
      .map((row) => ({
        ...readAssemblages(`data/fennoscandia/core-${row.core}.csv`),
        name: row.core,
        ages: readRecords(`data/fennoscandia/core-${row.core}-ages.csv`).map(({ age }) => Number(age)),
        place: placeOf(row),
        modern: Number(row.Tann),
      }));
    return posed(options, {
      preset: 'holmstrom',
      lakes: { ...readTraining('fennoscandia', 'Tann'), places },
      given,
    });
  }

  it('is the reference model of four cores', () => {
    const four = real({ coupling: 'spatial' });
    expect(four).toMatchObject({
      responses: {
        peakRange: [0.1, 60],
        optimumSd: 1.5 * Math.sqrt(3),
        toleranceShape: 9,
        toleranceScale: 1 / 3,
      },
      means: [4.5, 5.9, 5, 5.5],
      steps: 'smooth',
      kappa: { shape: 1.1, scale: 274 },
      space: {
        trend: { mean: [47, -1, 0], sd: [3, 0.5, 0.5] },
        sill: { shape: 0.5, scale: 0.2 },
        range: { mean: 200, shape: 500 },
        nugget: { shape: 0.01, scale: 10 },
      },
      figures: { dates: 528 },
      warnings: [],
    });
    expect(four.cores.map(({ taxa }) => taxa.length)).toEqual([40, 40, 28, 46]);
    expect(four.space.places).toHaveLength(172);
    // The same estimator in NumPy, with SciPy's Nelder-Mead for the variogram.
    const { plugInSill, plugInRange, plugInNugget } = four.figures;
    expect([plugInSill, plugInRange / 1000, plugInNugget]).toEqual(
      [0.363, 0.21485, 0.00859].map((value) => expect.closeTo(value, 3)),
    );
  });

  it('is the reference model of Flarken, and has the other union row when shared', () => {
    expect(real({ kappaShape: 412, kappaScale: 49 }, ['flarken'])).toMatchObject({
      means: [5.9],
      space: { covariance: [[1]] },
      kappa: { shape: 412, scale: 49 },
    });
    expect(real({ coupling: 'shared' }).kappa).toEqual({ shape: 4, scale: 240 });
  });
});
