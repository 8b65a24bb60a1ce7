// Variants of calibrations, against posteriors by quadrature. The data are made up.
import { describe, expect, it } from 'vitest';
import {
  bummer,
  bumper,
  crossValidate,
  evaluate,
  GammaPoisson,
  mcseMean,
  Normal,
  OneOf,
  Poisson,
  posteriorMean,
  posteriorSd,
  reconstruct,
  reconstructCores,
  sample,
  spatiotemporal,
  Uniform,
  variant,
  wa,
  ZeroInflated,
  zimDp,
} from '../../index.js';
import { evenly } from '../../models/evenly.js';
import { cores, training as lakes } from './spatiotemporal/lakes.js';

const training = {
  samples: ['a', 'b', 'c', 'd'],
  taxa: ['cold', 'mild', 'warm'],
  rows: [
    [7, 2, 1],
    [4, 5, 0],
    [1, 6, 3],
    [0, 3, 8],
  ],
  variable: 'T',
  environment: [0, 2, 4, 6],
};
/** It lacks the first taxon, so its responses are narrowed. */
const core = { samples: ['top'], taxa: ['warm', 'mild'], rows: [[9, 2]] };
const OPTIMA = [0, 3, 6];
const CAUCHY = 'peak / (1 + ((x - optimum) / tolerance)^2)';
const quiet = { warn() {} };

/** All taxa share one unknown tolerance. */
const shared = variant(bummer, {
  name: 'shared',
  add: { width: { prior: Uniform(0.5, 4) } },
  fix: { alpha: 8, beta: { cold: 0, mild: 3, warm: 6 } },
  replace: { gamma: ({ width }) => width },
});

const sum = (values) => values.reduce((a, b) => a + b, 0);
const rising = (a, n) => (n === 0 ? 1 : (a + n - 1) * rising(a, n - 1));
const product = (values) => values.reduce((a, b) => a * b, 1);
const dirichlet = (shapes, y) => product(shapes.map((a, k) => rising(a, y[k]))) / rising(sum(shapes), sum(y));
const inflated = (shapes, y) =>
  product(shapes.map((a, k) => 0.3 * (y[k] === 0) + 0.7 * rising(a, y[k]) * 2 ** -a));

function moments(points, weights) {
  const mean = sum(points.map((x, i) => x * weights[i])) / sum(weights);
  return [mean, Math.sqrt(sum(points.map((x, i) => (x - mean) ** 2 * weights[i])) / sum(weights))];
}

function exact(likelihood, feedback) {
  const [points, total] = [evenly(-13, 19, 321), new Array(321).fill(0)];
  for (const width of evenly(0.525, 3.975, 70)) {
    const at = (x) => OPTIMA.map((optimum) => 8 / (1 + ((x - optimum) / width) ** 2));
    const weight = product(training.rows.map((y, i) => likelihood(at(training.environment[i]), y)));
    const curve = points.map((x) => likelihood(at(x).slice(1), [2, 9]) * Math.exp(-((x - 3) ** 2) / 8));
    const scale = feedback === 'cut' ? sum(curve) : 1;
    curve.forEach((value, i) => (total[i] += (weight * value) / scale));
  }
  return moments(points, total);
}

describe('Bummer', () => {
  const zeros = variant(shared, {
    name: 'zeros',
    likelihood: { counts: ({ response }) => ZeroInflated(GammaPoisson({ shape: response, scale: 1 }), 0.3) },
  });
  const options = { response: CAUCHY, percentages: false, prior: [3, 2] };

  it.each([
    ['a formula', 'cut', shared, dirichlet],
    ...(process.env.VARVE_LONG ? [['a formula', 'joint', shared, dirichlet]] : []),
    ['a formula and a likelihood', 'cut', zeros, inflated],
  ])('with %s has the exact posterior under feedback=%s', async (_, feedback, model, likelihood) => {
    const sampler = { chains: 2, warmup: 200, draws: 1500 };
    const { posteriors } = await reconstruct(model, training, core, {
      ...quiet,
      options: { ...options, feedback },
      sampler,
    });
    const [mean, sd] = exact(likelihood, feedback);
    // A cut integrates over the sample's value, so it has far less Monte Carlo error.
    const { draws } = posteriors[0];
    const margin = (of) => (draws ? 4 * mcseMean([draws.map(of)]) : 0.02);
    expect(Math.abs(posteriorMean(posteriors[0]) - mean)).toBeLessThan(margin((x) => x));
    expect(Math.abs(posteriorSd(posteriors[0]) - sd)).toBeLessThan(margin((x) => (x - mean) ** 2 / (2 * sd)));
  });

  it('declares the variant for irmcmc and for simulation', async () => {
    const joint = {
      ...options,
      feedback: 'joint',
      peakRange: [1, 9],
      toleranceShape: 9,
      targetAcceptance: 0.9,
    };
    for (const declare of [zeros.declare, zeros.generate]) {
      const { model, plan } = await declare([training], joint, {});
      expect(plan.flatMap((step) => step.variables)).toEqual(['width']);
      const density = (width) =>
        sum(
          training.rows.map((y, i) => {
            const shapes = OPTIMA.map(
              (optimum) => 8 / (1 + ((training.environment[i] - optimum) / width) ** 2),
            );
            return Math.log(inflated(shapes, y));
          }),
        );
      expect(model.logDensity({ width: 1 }) - model.logDensity({ width: 2 })).toBeCloseTo(
        density(1) - density(2),
        9,
      );
    }
  });

  it.each([
    [{ prior: { x: Normal(0, 1) } }, /no unknown 'x'. It has: alpha, beta, gamma/],
    [{ likelihood: { y: Poisson(1) } }, /no likelihood 'y'. It has: counts/],
    [{ replace: { response: ({ x_modern }) => x_modern.exp() } }, /varies along 'site'/],
  ])(
    'refuses, before it samples, a change that would reach only one table (%#)',
    async (changes, message) => {
      const engine = () => expect.unreachable();
      const run = reconstruct(variant(bummer, { name: 'mine', ...changes }), training, core, {
        ...quiet,
        engine,
      });
      await expect(run).rejects.toThrow(message);
    },
  );
});

describe('BUMPER', () => {
  it('gives its own numbers for its own response as a formula, also by leave-one-out', async () => {
    const response = 'peak * exp(-((x - optimum) / tolerance)^2 / 2)';
    const [own, same] = await Promise.all(
      [{}, { response }].map((options) =>
        crossValidate(bumper, training, { ...quiet, scheme: 'loo', options }),
      ),
    );
    own.posteriors.forEach((each, i) =>
      expect(posteriorMean(same.posteriors[i])).toBeCloseTo(posteriorMean(each), 8),
    );
  });

  it('takes the probability of presence from a new response too', async () => {
    const known = variant(bumper, {
      name: 'known',
      fix: { optimum: OPTIMA, abundanceRatio: 1, presenceRatio: 1, scaling: 0.6 },
      prior: { tolerance: OneOf([2]) },
    });
    const { posteriors } = await reconstruct(known, training, core, {
      ...quiet,
      options: { response: CAUCHY, eta: 1 },
    });
    const { points } = posteriors[0];
    const weights = points.map((x) =>
      product([3, 6].map((optimum) => (1 + ((x - optimum) / 2) ** 2) ** -0.6)),
    );
    expect(posteriorMean(posteriors[0])).toBeCloseTo(moments(points, weights)[0], 4);
    expect(posteriorSd(posteriors[0])).toBeCloseTo(moments(points, weights)[1], 4);
  });

  it.each([
    [{ prior: { optimum: Normal(3, 2) } }, /finitely many values of 'optimum'/],
    [{ likelihood: { y: ({ abundance }) => Normal(abundance, 5) } }, /Set eta=0/],
  ])('refuses what its grid cannot follow (%#)', (changes, message) =>
    expect(reconstruct(variant(bumper, { name: 'mine', ...changes }), training, core, quiet)).rejects.toThrow(
      message,
    ),
  );
});

describe('the spatio-temporal model', () => {
  const settings = { ...quiet, options: { feedback: 'cut' }, sampler: { chains: 1, warmup: 5, draws: 5 } };

  it("changes the core's response with the training set's, and cuts the added unknown", async () => {
    const floored = variant(spatiotemporal, {
      name: 'floored',
      add: { floor: { prior: Uniform(0, 1) } },
      replace: { response: ({ response, floor }) => response.add(floor) },
    });
    const calls = [];
    const engine = (model, options) => (calls.push({ model, ...options }), sample(model, options));
    await reconstructCores(floored, lakes, [cores[1]], { ...settings, engine });
    const lines = calls.map(({ model }) => String(model).match(/^define +response.*floor/gm).length);
    expect(lines).toEqual([1, 2]);
    expect(calls[1].plan[0]).toMatchObject({ kernel: 'cut', variables: expect.arrayContaining(['floor']) });
  });

  it('refuses a change to the field, from whose own prior the paths are completed', async () => {
    const fixed = variant(spatiotemporal, { name: 'fixed', fix: { kappa: 1 } });
    await expect(reconstructCores(fixed, lakes, [cores[1]], settings)).rejects.toThrow(/no unknown 'kappa'/);
  });
});

describe('zim-dp', () => {
  it('takes a formula into the training set, the core and the table of responses', async () => {
    const calls = [];
    const engine = (model, options) =>
      sample(model, options).then((samples) => (calls.push(samples), samples));
    const tables = {};
    await reconstruct(zimDp, training, core, {
      ...quiet,
      engine,
      options: { response: CAUCHY, components: 1, standardise: false },
      sampler: { chains: 1, warmup: 0, draws: 4 },
      onTable: ({ name, rows }) => void (name === 'responses' && (tables[name] = [...rows])),
    });
    const cauchy = (x, optimum, tolerance) =>
      1 / (tolerance * Math.sqrt(2 * Math.PI) * (1 + ((x - optimum) / tolerance) ** 2));
    const inputs = { label: 0, optimum: 1, tolerance: 2, x: 4 };
    const shapes = ['y_modern', 'y'].map((name, stage) => {
      const { shape } = calls[stage].model.variable(name).distribution.parameters;
      const used = Object.fromEntries(Object.entries(inputs).slice(0, 3 + stage));
      return evaluate({ shape }, { inputs: used }).shape.values[0];
    });
    expect(shapes[0]).toBeCloseTo(cauchy(0, 1, 2), 12);
    expect(shapes[1]).toBeCloseTo(cauchy(4, 1, 2), 12);
    const [optima, tolerances] = ['optimum', 'tolerance'].map((name) => calls[0].get(name).values);
    const [[, x, mean]] = tables.responses;
    expect(mean).toBeCloseTo(sum([0, 3, 6, 9].map((i) => cauchy(x, optima[i], tolerances[i]))) / 4, 12);
  });

  it('refuses a formula that goes negative', () =>
    expect(
      reconstruct(zimDp, training, core, { ...quiet, options: { response: 'peak - x^2' } }),
    ).rejects.toThrow(/negative/));
});

it('refuses a calibration that would ignore the changes', () => {
  expect(() => variant(wa, { name: 'mine', fix: { optimum: 1 } })).toThrow(/varve new mine --from wa/);
});
