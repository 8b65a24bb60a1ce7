import { describe, expect, it } from 'vitest';
import { createRandom, InputError, standardNormal, testAdequacy } from '../../../index.js';
import { KINDS, simulate } from './simulated.js';

const named = ({ tests }) =>
  Object.fromEntries(tests.map((test) => [test.measure === 'T1' ? `T1 ${test.centre}` : test.measure, test]));
const normal = (mean, sd) => ({ kind: 'normal', mean, sd });
const drawn = (draws) => ({ kind: 'draws', draws });
const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const normals = (random, count) => new Float64Array(count).map(() => random.normal());

describe.each(Object.keys(KINDS))('simulated sites of the kind %s', (kind) => {
  it('are accepted at the stated rate by every measure', () => {
    const [runs, random] = [200, createRandom(1, kind)];
    const results = Array.from({ length: runs }, (_, seed) =>
      testAdequacy(simulate(kind, random, { sites: 12 }), { seed, replicates: 400 }),
    );
    for (let m = 0; m < 8; m++) {
      const expectRate = (holds, rate) =>
        expect(Math.abs(average(results.map(({ tests }) => +holds(tests[m]))) - rate)).toBeLessThan(
          4.5 * Math.sqrt((rate * (1 - rate)) / runs),
        );
      expectRate(({ accepted }) => accepted, 0.95);
      // A test that accepted everything would pass the above.
      expectRate(({ worse }) => worse > 0.25 && worse < 0.75, 0.5);
      expectRate(({ worse }) => worse < 0.5, 0.5);
    }
  }, 30_000);

  it.each([
    ['narrow', 0.5, 0],
    ['wide', 2, 1],
  ])('are rejected when their posteriors are too %s', (_, stretch, side) => {
    const sites = simulate(kind, createRandom(2, kind), { sites: 300, stretch });
    const tests = testAdequacy(sites, { replicates: 400 }).tests;
    // Widening two modes hardly changes distances between them, or from a median in the valley.
    const blind = ['grid', 'draws'].includes(kind) && side === 1 ? ['T1', 'T3', 'D1', 'D1*'] : [];
    for (const { measure, accepted, worse } of tests.filter(({ measure }) => !blind.includes(measure))) {
      expect([measure, accepted, Math.round(worse)]).toEqual([measure, false, side]);
    }
  });
});

it.each(['draws', 'chain', 'joint'])('stays unbiased over thousands of sites with few %s each', (kind) => {
  const sites = simulate(kind, createRandom(3, kind), { sites: 3000, count: 60 });
  for (const { observed, reference } of testAdequacy(sites, { replicates: 200 }).tests) {
    const mean = average(reference);
    const sd = Math.sqrt(average(reference.map((value) => (value - mean) ** 2)));
    expect(Math.abs(observed - mean) / sd).toBeLessThan(4.5);
  }
});

it('widens the reference by the error of its few effective draws', () => {
  // The second half is 4 independent draws, 32 times each. They have 3/4 of a term's variance, and an
  // observed value lies 5/4 of it from their mean.
  const [sites, random] = [400, createRandom(9)];
  const first = Array.from({ length: 128 }, (_, k) =>
    standardNormal.quantile((((k * 37) % 128) + 0.5) / 128),
  );
  const posteriors = Array.from({ length: sites }, () => {
    const second = normals(random, 4);
    return drawn([...first, ...first.map((_, k) => second[k >> 5])]);
  });
  const { tests } = testAdequacy({ observed: Array(sites).fill(0), posteriors }, { replicates: 1000 });
  const { reference } = named({ tests })['T1 median'];
  const variance = average(reference.map((value) => value ** 2)) - average(reference) ** 2;
  // The ratio's standard error is 0.07.
  expect(Math.abs(variance / (sites * (1 - 2 / Math.PI)) - 5 / 4)).toBeLessThan(0.3);
});

describe('the measures', () => {
  // The values lie 1 and 2 sd from the centre.
  const observed = [3, -1];
  const exact = {
    'T1 mode': 3,
    'T1 median': 3,
    T2: -2.5 - Math.log(2 * Math.PI),
    T3: 5,
    D1: 2.5,
    'D1*': 2.5 * Math.SQRT2,
    D2: 3,
    D3: 5,
  };
  const posteriors = [normal(1, 2), normal(0, 0.5)];
  const onGrid = ({ mean, sd }) => {
    const z = Array.from({ length: 1601 }, (_, k) => (k - 800) / 100);
    const probabilities = z.map((each) => standardNormal.density(each) / 100);
    return { kind: 'grid', points: z.map((each) => mean + sd * each), probabilities };
  };

  it.each([
    ['normal', posteriors, 12],
    ['grid', posteriors.map(onGrid), 3],
  ])('have their closed forms for %s posteriors', (_, posteriors, digits) => {
    const tests = named(testAdequacy({ observed, posteriors }));
    for (const [name, value] of Object.entries(exact))
      expect(tests[name].observed).toBeCloseTo(value, digits);
  });

  it('tell the mode from the median', () => {
    const grid = { kind: 'grid', points: [0, 1, 2], probabilities: [0.4, 0.25, 0.35] };
    const tests = named(testAdequacy({ observed: [2], posteriors: [grid] }));
    const sd = Math.sqrt(1.65 - 0.95 ** 2 + 1 / 12);
    expect(tests['T1 mode'].observed).toBeCloseTo(2 / sd, 12);
    expect(tests['T1 median'].observed).toBeCloseTo(1.1 / sd, 12);
    expect(tests.D1.observed).toBeCloseTo(Math.log(0.35 / 0.25), 12);
  });

  it('use the covariance of draws that belong together', () => {
    const random = createRandom(4);
    const first = normals(random, 40_000);
    const second = first.map((z) => 10 * (0.8 * z + 0.6 * random.normal()));
    const at = (x, y) =>
      named(
        testAdequacy(
          [
            { observed: [x], posteriors: [drawn(first)] },
            { observed: [y], posteriors: [drawn(second)] },
          ],
          { replicates: 16_000 },
        ),
      );
    // Eq. 20, with a correlation of 0.8.
    expect(at(1, -10)['T1 median'].observed).toBeCloseTo(3.6 / 0.36, 0);
    expect(at(1, 10).T2.observed).toBeCloseTo(-0.2 / 0.36 - Math.log(2 * Math.PI * 6), 0);
  });

  it('give T3 a chi-squared reference', () => {
    const [variable] = simulate('normal', createRandom(5), { sites: 50 });
    const { reference } = named(testAdequacy([variable, variable])).T3;
    expect(Math.abs(average(reference) - 100)).toBeLessThan(4.5 * Math.sqrt(200 / 4000 + 400 / 500));
    expect(Math.sqrt(average(reference.map((value) => (value - 100) ** 2))) / Math.sqrt(200)).toBeCloseTo(
      1,
      1,
    );
  });
});

describe('awkward input', () => {
  it.each(Object.keys(KINDS))('gives finite figures, and rejects, far in a tail of the kind %s', (kind) => {
    for (const far of [1e3, -1e300]) {
      const sites = simulate(kind, createRandom(6), { sites: 3 });
      sites[0].observed[0] = far;
      for (const { observed, accepted } of testAdequacy(sites, { replicates: 200 }).tests) {
        expect([Number.isFinite(observed), accepted]).toEqual([true, false]);
      }
    }
  });

  it('accepts a value of a flat posterior, whose log density does not vary', () => {
    const flat = { kind: 'grid', points: [0, 1, 2, 3], probabilities: [0.25, 0.25, 0.25, 0.25] };
    const tests = named(testAdequacy({ observed: [1.2], posteriors: [flat] }));
    expect(tests.D3).toMatchObject({ observed: 0, accepted: true, worse: 0.5 });
  });

  it('does not take the halves of sorted draws', () => {
    const [{ observed, posteriors }] = simulate('chain', createRandom(7), { sites: 30, count: 400 });
    const sorted = posteriors.map(({ draws }) => drawn(draws.sort()));
    const { reference } = named(testAdequacy({ observed, posteriors: sorted }, { replicates: 400 })).T3;
    expect(average(reference) / 30).toBeCloseTo(1, 0);
  });

  it('names the sites that have no density', () => {
    const posteriors = [normal(0, 0), undefined, normal(0, 1), drawn([1, 2]), drawn(Array(30).fill(0.1))];
    const result = testAdequacy({ observed: [0, 0, 0, 0, 0], posteriors });
    expect(result).toMatchObject({ sites: 1, untested: [0, 3, 4] });
  });

  it('follows the seed, and not the units', () => {
    const [{ observed, posteriors }] = simulate('draws', createRandom(8), { sites: 5 });
    const run = (scale, seed) => {
      const scaled = posteriors.map(({ draws }) => drawn(draws.map((value) => value * scale)));
      const sites = { observed: observed.map((value) => value * scale), posteriors: scaled };
      return testAdequacy(sites, { seed, replicates: 200 });
    };
    expect(run(1, 1)).toEqual(run(1, 1));
    expect(run(1, 2)).not.toEqual(run(1, 1));
    const worse = ({ tests }) => tests.map((test) => test.worse);
    expect(worse(run(1000, 1))).toEqual(worse(run(1, 1)));
  });

  const one = { observed: [0], posteriors: [normal(0, 1)] };
  it.each([
    [[], {}, 'one or more variables'],
    [{ ...one, observed: [0, 1] }, {}, '2 observed values for 1 posteriors'],
    [{ ...one, observed: [NaN] }, {}, 'site 1 is NaN'],
    [{ ...one, posteriors: [drawn([1, NaN])] }, {}, 'site 1 needs one or more draws, all finite'],
    [{ ...one, posteriors: [{ kind: 'grid', points: [0, 1], probabilities: [1, 1] }] }, {}, 'a total of 1'],
    [
      { ...one, posteriors: [{ kind: 'grid', points: [0, 1, 5], probabilities: [0, 1, 0] }] },
      {},
      'equal steps',
    ],
    [{ ...one, posteriors: [normal(0, 0)] }, {}, 'cannot be tested'],
    [[one, { observed: [], posteriors: [] }], {}, 'have 1, 0 sites'],
    [one, { probability: 95 }, 'between 0 and 1'],
    [one, { replicates: 5 }, '100 or more'],
  ])('is refused with its cause (%#)', (sites, options, message) => {
    expect(() => testAdequacy(sites, options)).toThrow(InputError);
    expect(() => testAdequacy(sites, options)).toThrow(message);
  });
});
