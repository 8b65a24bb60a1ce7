// Variants of the time model, against a posterior by quadrature.
import { expect, it } from 'vitest';
import student from '../../../examples/variants/student-walk.js';
import { InverseGamma, LogNormal, mcseMean, Normal, timeVariant } from '../../../index.js';
import { evenly } from '../../../models/evenly.js';
import { sampleHistory } from '../../../models/history/sample.js';
import { walksOf } from '../../../models/history/tables.js';

/** Half a ka apart: a normal reading at 0, and a mixture of readings at 1 and 5, all with variance 1/2. */
const problem = {
  layers: ['young', 'old'],
  variables: ['T'],
  mixtures: [
    { layer: 0, weights: [1], means: [[0]], precisions: [[2]] },
    { layer: 1, weights: [1, 30], means: [[1], [5]], precisions: [[2], [2]] },
  ],
  chronologies: [[0, 0.5]],
};
const rate = LogNormal({ meanlog: 0, sdlog: 0.5 });

/** The mean of the step, which has a t distribution with 3 degrees of freedom and a squared scale of rate / 2. */
function exactStep() {
  let [mass, moment] = [0, 0];
  for (const log of evenly(-3, 3, 61)) {
    const square = Math.exp(log) / 2;
    for (const step of evenly(-8, 14, 441)) {
      const prior = (Math.exp(-2 * log ** 2) * (1 + step ** 2 / square / 3) ** -2) / Math.sqrt(square);
      const weight = prior * (Math.exp(-((step - 1) ** 2) / 2) + 30 * Math.exp(-((step - 5) ** 2) / 2));
      [mass, moment] = [mass + weight, moment + weight * step];
    }
  }
  return moment / mass;
}

const byPrior = timeVariant('nig', {
  name: 'by-prior',
  prior: {
    stepVariance: ({ eta, duration }) => InverseGamma({ shape: 1.5, scale: eta.mul(duration).mul(1.5) }),
  },
});
const byHyperprior = timeVariant('smooth', {
  name: 'by-hyperprior',
  add: {
    level: { prior: rate },
    spread: { prior: ({ level }) => InverseGamma({ shape: 1.5, scale: level.mul(1.5) }), on: ['interval'] },
  },
  replace: { stepVariance: ({ spread, duration }) => spread.mul(duration) },
});

it.each([
  [student.name, student, { kind: 'brownian', variance: rate }],
  ...(process.env.VARVE_LONG
    ? [
        [byPrior.name, byPrior, { kind: 'nig', eta: rate, phi: 1 }],
        [byHyperprior.name, byHyperprior, { kind: 'smooth', variance: 1 }],
      ]
    : []),
])('%s takes Student-t steps', async (_, { changes }, walk) => {
  const draws = await sampleHistory(
    { ...problem, walk, changes },
    { chains: 1, warmup: 300, draws: 3000, thin: 3, warn: false },
  );
  const { values } = draws.samples.get('climate');
  const steps = new Float64Array(3000).map((_, i) => values[2 * i + 1] - values[2 * i]);
  const error = mcseMean([steps]);
  expect(error).toBeLessThan(0.1);
  expect(Math.abs(steps.reduce((a, b) => a + b) / 3000 - exactStep())).toBeLessThan(4 * error);
  expect(draws.isNig).toBe(false);
});

it('bridges with the settings that a variant fixed or derived', async () => {
  const { changes } = timeVariant('nig', {
    name: 'tied',
    fix: { eta: 2 },
    replace: { phi: ({ eta }) => eta.mul(3) },
  });
  const walk = { kind: 'nig', eta: rate, phi: rate };
  const draws = await sampleHistory(
    { ...problem, walk, changes },
    { chains: 1, warmup: 0, draws: 4, warn: false },
  );
  const [walks] = walksOf(
    { ...draws, years: [[0, 500]] },
    { variables: ['T'], centres: [0], scales: [1000] },
  );
  expect(walks.at(0).shape).toBeCloseTo(12, 12);
});

it.each([
  { prior: { path: Normal(0, 1) } },
  { replace: { v: 1 } },
  { likelihood: { reading: Normal(0, 1) } },
])('refuses a change that the results would not follow (%#)', (changes) =>
  expect(() => timeVariant('brownian', { name: 'mine', ...changes })).toThrow(
    /It can change: stepVariance, variance/,
  ),
);
