import { describe, expect, it } from 'vitest';
import { mean, sd } from '../../bench/studies/study.js';
import { createRandom, model, Normal, OneOf } from '../../dsl/index.js';
import { enumerate } from '../../inference/index.js';
import { bummer, bumper, simulateCalibration, simulateDesign, wa, zimDp } from '../../models/index.js';

const warn = () => {};
const sum = (row) => row.reduce((a, b) => a + b, 0);
const at = (value, count, variable = 'x') => ({
  samples: Array.from({ length: count }, (_, i) => `s${i}`),
  values: { [variable]: Array(count).fill(value) },
});
const truthOf = ({ parameters }, k) =>
  Object.fromEntries(Object.entries(parameters).map(([name, { values }]) => [name, values[k]]));

/** Within five standard errors, which are the sample's own unless the variance is given. */
function expectMean(values, expected, variance = sd(values) ** 2) {
  expect(Math.abs(mean(values) - expected)).toBeLessThanOrEqual(
    5 * Math.sqrt(variance / values.length) + 1e-12,
  );
}

describe("ter Braak's series", () => {
  it('reads series Ia off evenly spaced Gaussian curves', async () => {
    const { training, test } = await simulateDesign('ter-braak-1', { options: { length: 2 }, test: 3 });
    expect(test.environment).toEqual([0, 50, 100]);
    training.environment.forEach((x, i) => {
      for (const k of [0, 20, 49]) {
        const optimum = -150 + (400 * k) / 49;
        expect(training.rows[i][k]).toBeCloseTo(10 * Math.exp(-0.5 * ((x - optimum) / 50) ** 2), 10);
      }
    });
  });

  it("places sites with the paper's mean, sd and geometric mean", async () => {
    const { training } = await simulateDesign('ter-braak-1', {
      options: { taxa: 2 },
      sites: 20_000,
      test: 0,
    });
    const x = training.environment;
    expect(Math.max(...x)).toBeLessThanOrEqual(100);
    // Half a unit of rounding, and about four standard errors.
    [mean(x), sd(x), Math.exp(mean(x.map(Math.log)))].forEach((found, k) =>
      expect(Math.abs(found - [32, 25, 22][k])).toBeLessThan(1.2),
    );
  });

  it.each([
    ['ter-braak-2', { noise: 75, testNoise: 25 }, (height) => 0.75 * height ** 0.2],
    ['ter-braak-2', { testNoise: 0 }, () => 1],
    ['ter-braak-3', {}, (height, { presence }) => presence * height],
  ])('gives %s the mean and the zeros of its beta curves', async (name, options, presenceOf) => {
    const result = await simulateDesign(name, {
      options: { ...options, taxa: 20 },
      test: at(40, 2000),
      warn,
    });
    const heights = result.test.taxa.map((_, k) => {
      const truth = truthOf(result, k);
      const { optimum, range, alpha, gamma, peak } = truth;
      const b = alpha / (alpha + gamma);
      const s = (40 - optimum) / range + b;
      const height = s > 0 && s < 1 ? (s ** alpha * (1 - s) ** gamma) / (b ** alpha * (1 - b) ** gamma) : 0;
      const [p, rate] = [presenceOf(height, truth), peak * height];
      const counts = result.test.rows.map((row) => row[k]);
      expectMean(counts, p * rate, p * rate * (1 + rate * (1 - p)));
      const seen = p * (1 - Math.exp(-rate));
      expectMean(
        counts.map((y) => Number(y > 0)),
        seen,
        seen * (1 - seen),
      );
      return height;
    });
    expect(Math.max(...heights)).toBeGreaterThan(0.3);
  });

  it('keeps the taxa and the training set when a core is added, and not under another seed', async () => {
    const settings = { options: { taxa: 20 }, sites: 5, test: 0, warn };
    const [plain, cored, other] = await Promise.all(
      [{}, { core: 50 }, { seed: 2 }].map((more) => simulateDesign('ter-braak-2', { ...settings, ...more })),
    );
    expect(cored.training).toEqual(plain.training);
    expect(other.training.rows).not.toEqual(plain.training.rows);
    expect(cored.core.environment.every((x) => x >= 0 && x <= 100)).toBe(true);
  });
});

describe("Holden's training sets", () => {
  it('draws the chances of presence from equation 15, and scales the expected total to about 100', async () => {
    const options = { taxa: 2000, presenceScale: 0.5 };
    const result = await simulateDesign('holden', { options, sites: 3 });
    expectMean(Array.from(result.parameters.peakPresence.values), 0.5 - 1 / Math.expm1(2));
    const totals = Array.from({ length: 50 }, (_, i) =>
      sum(
        result.training.taxa.map((_, k) => {
          const { optimum, tolerance, scaling, peakPresence, peakAbundance } = result.parameters;
          const height = Math.exp(-0.5 * ((101 + 2 * i - optimum.values[k]) / tolerance.values[k]) ** 2);
          return peakPresence.values[k] * height ** scaling.values[k] * peakAbundance.values[k] * height;
        }),
      ),
    );
    // The pilot's abundances are cut at 100, which lowers its total by a few percent.
    expect(mean(totals) / 100).toBeCloseTo(1, 1);
  });

  it('gives rows of 100, at given values too', async () => {
    const { training, test } = await simulateDesign('holden', {
      preset: 'type-3',
      sites: 20,
      test: at(120, 5),
    });
    for (const row of [...training.rows, ...test.rows]) expect(sum(row)).toBeCloseTo(100, 9);
    expect(test.environment).toEqual(Array(5).fill(120));
  });
});

const training = {
  samples: ['a', 'b', 'c', 'd', 'e'],
  taxa: ['cold', 'mild', 'warm'],
  rows: [
    [180, 20, 0],
    [120, 70, 10],
    [50, 100, 50],
    [10, 80, 110],
    [0, 30, 170],
  ],
  variable: 'T',
  environment: [8, 10, 12, 14, 16],
};

describe("a calibration's model", () => {
  it("draws Bummer's counts at new values with the Dirichlet-multinomial's mean and variance", async () => {
    const given = { alpha: [10, 20, 30], beta: [8, 12, 16], gamma: [3, 4, 5] };
    const settings = { from: 'prior', given, count: 50, test: at(11, 2000, 'T'), warn };
    const { test, parameters } = await simulateCalibration(bummer, training, settings);
    expect(Array.from(parameters.beta.values)).toEqual(given.beta);
    const shapes = given.alpha.map((a, k) => a * Math.exp(-(((given.beta[k] - 11) / given.gamma[k]) ** 2)));
    shapes.forEach((shape, k) => {
      const p = shape / sum(shapes);
      const counts = test.rows.map((row) => row[k]);
      expectMean(counts, 50 * p);
      expectMean(
        counts.map((y) => (y - 50 * p) ** 2),
        (50 * p * (1 - p) * (50 + sum(shapes))) / (1 + sum(shapes)),
      );
    });
  });

  it("takes Bummer's parameters from its fit", async () => {
    const sampler = { chains: 1, warmup: 100, draws: 20, workers: 1 };
    const { training: drawn } = await simulateCalibration(bummer, training, { sampler, warn });
    expect(drawn.environment).toEqual(training.environment);
    expect(drawn.rows[0][0]).toBeGreaterThan(drawn.rows[4][0]);
    expect(drawn.rows[4][2]).toBeGreaterThan(drawn.rows[0][2]);
  });

  it("draws BUMPER's presences by equation 11", async () => {
    const result = await simulateCalibration(bumper, training, { test: at(9, 2000, 'T'), warn });
    training.taxa.forEach((_, k) => {
      const { optimum, tolerance, scaling, peakPresence } = truthOf(result, k);
      const p = peakPresence * Math.exp(-0.5 * scaling * ((9 - optimum) / tolerance) ** 2);
      expectMean(
        result.test.rows.map((row) => Number(row[k] > 0)),
        p,
        p * (1 - p),
      );
    });
  });

  it('gives zim-dp half its cells as zeros or more, for two variables too', async () => {
    const sets = [training, { ...training, variable: 'P', environment: [3, 1, 4, 1, 5] }];
    const sites = { ...at(12, 400, 'T'), values: { T: Array(400).fill(12), P: Array(400).fill(3) } };
    const [first, second] = await simulateCalibration(zimDp, sets, { from: 'prior', sites, count: 30, warn });
    expect(second.training.rows).toBe(first.training.rows);
    expect(new Set(first.training.rows.map(sum))).toEqual(new Set([30]));
    // Given that one of three taxa is present, each is absent with chance 3/7.
    const zeros = first.training.rows.flatMap((row) => Array.from(row, (y) => Number(y === 0)));
    expect(mean(zeros)).toBeGreaterThan(3 / 7 - 0.06);
  });

  it.each([
    [wa, {}, /no model of how assemblages arise/],
    [bumper, { count: 100 }, /no fixed total/],
    [bummer, { given: { alpha: 1 } }, /cannot be mixed/],
    [bummer, { from: 'prior', given: { alfa: 1 } }, /alfa/],
    [bummer, { sites: 2 }, /from 3 to/],
    [bummer, { test: at(NaN, 2, 'T') }, /no T for 's0'/],
  ])('refuses what cannot be done (%#)', async (calibration, settings, message) => {
    await expect(simulateCalibration(calibration, training, { ...settings, warn })).rejects.toThrow(message);
  });
});

it("draws a grid's values by their posterior weights", () => {
  const grid = enumerate(
    model((m) => {
      const taxon = m.axis('taxon', 4000);
      m.observe('y', Normal(m.sample('u', OneOf([0, 1]), [taxon]), 1), Array(4000).fill(1.5));
    })(),
  );
  expectMean(Array.from(grid.draw(createRandom(1)).u.values), 1 / (1 + Math.exp(-1)));
  grid.dispose();
});
