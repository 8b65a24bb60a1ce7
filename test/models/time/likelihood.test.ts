import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createRandom, Gamma, loadBackend, Normal, Poisson, Uniform } from '../../../dsl/index.js';
import { bummer, bumper, posteriorMean } from '../../../models/index.js';
import { divideOut, momentsOf } from '../../../models/time/likelihood.js';
import { toMixtures } from '../../../models/time/mixtures.js';
import { gatherEvidence } from '../../../models/time/proxy.js';
import { normal, onGrid, proxyOf, range, run } from './harness.js';

const context = { seed: 1, backend: await loadBackend('wasm') };
const mixtureOf = (likelihood) =>
  toMixtures(['a'], [likelihood], { variable: 'T', centre: 0, scale: 1, components: 8 }, context)[0];
const quick = {
  time: 'brownian',
  options: { variance: 1, thin: 1 },
  sampler: { chains: 2, warmup: 20, draws: 500 },
};
const reading = (mean, sd = 1) => ({ kind: 'normal', mean, sd });

it('passes a normal likelihood through exactly', () => {
  expect(mixtureOf(divideOut(reading(3, 0.5)).likelihood)).toEqual({
    layer: 0,
    weights: [1],
    means: [[3]],
    precisions: [[4]],
  });
  // N(4, 2²) × N(-1, 1) is N(0, 0.8).
  const { mean, sd } = divideOut(reading(0, Math.sqrt(0.8)), Normal(-1, 1)).likelihood;
  expect([mean, sd]).toEqual([expect.closeTo(4, 12), expect.closeTo(2, 12)]);
});

it('recovers a likelihood that lies 12 prior sds out, from a grid that is coarser than it is wide', () => {
  const posterior = onGrid(range(-5, 20, 26), (x) => normal(x, 12.3, 0.4) * normal(x, 0, 1));
  const { likelihood, doubt } = divideOut(posterior, Normal(0, 1));
  expect(doubt).toBeUndefined();
  expect(mixtureOf(likelihood)).toMatchObject({
    weights: [1],
    means: [[expect.closeTo(12.3, 6)]],
    precisions: [[expect.closeTo(6.25, 2)]],
  });
});

it('raises no false peak beside a cliff', () => {
  const { likelihood } = divideOut(
    onGrid(range(0, 5, 6), (x) => Math.exp([-700, -600, 0, -0.5, -2, -30][x])),
  );
  expect(Math.max(...likelihood.weights) / likelihood.width).toBeLessThan(1);
});

it('divides by a prior of any family', () => {
  // Dividing by an exponential prior tilts a normal by rate × variance.
  const { mean, variance } = momentsOf(divideOut(reading(20), Gamma({ shape: 1, rate: 0.5 })).likelihood);
  expect([mean, variance]).toEqual([expect.closeTo(20.5, 6), expect.closeTo(1, 6)]);
});

it('reweighs draws', () => {
  const random = createRandom(1);
  const draws = Array.from({ length: 4000 }, () => 0.9 * 2 + Math.sqrt(0.9) * random.normal());
  const { likelihood, doubt } = divideOut({ kind: 'draws', draws }, Normal(0, 3));
  expect(doubt).toBeUndefined();
  const error = Math.sqrt(likelihood.weights.reduce((sum, w, k) => sum + (w * (draws[k] - 2)) ** 2, 0));
  expect(Math.abs(momentsOf(likelihood).mean - 2) / error).toBeLessThan(4.5);
  expect(mixtureOf(likelihood).weights).toHaveLength(1);
});

it('warns of likelihoods that are improper, cut off or made of few draws', async () => {
  const random = createRandom(1);
  const posteriors = [
    reading(5, 0.5),
    reading(5, 1.5),
    onGrid(range(0, 10, 50), (x) => normal(x, 5, 1)),
    { kind: 'draws', draws: Array.from({ length: 1000 }, () => 8 + 0.9 * random.normal()) },
  ];
  const { warnings, proxies } = await run(
    [proxyOf('', [0, 1000, 2000, 3000], posteriors, Normal(5, 1))],
    quick,
  );
  expect(warnings.join('\n')).toMatch(
    /no narrower .*\('s2'\).*\n.*still high .*\('s3'\).*\n.*few effective draws .*\('s4'\)/,
  );
  expect(proxies[0].posteriors[1].kind).toBe('draws');
  expect(divideOut(reading(0.5), Uniform(0, 10)).doubt).toBe('cutOff');
});

it('warns of a history outside the training range, and of proxies that disagree', async () => {
  const proxy = (name, mean) => proxyOf(name, [0, 1000], [reading(mean), reading(mean)]);
  const { warnings } = await run([proxy('a', 5), proxy('b', 15)], quick);
  expect(warnings.join('\n')).toMatch(
    /more than 3 sd from what 4 samples .*\nProxy 'a': .* outside the training range/,
  );
});

it('warns of chains in different modes', async () => {
  const twoPeaks = onGrid(range(-10, 20, 200), (x) => normal(x, 2, 0.2) + normal(x, 8, 0.2));
  const ages = range(0, 110, 12);
  const sampler = { chains: 16, warmup: 20, draws: 100 };
  const { warnings } = await run(
    [
      proxyOf(
        '',
        ages,
        ages.map(() => twoPeaks),
      ),
    ],
    { ...quick, sampler },
  );
  expect(warnings[0]).toMatch(/modes.*x\[s\d+\]|x\[s\d+\].*modes/);
});

const pair = proxyOf('a', [0, 100], [reading(1), reading(2)]);
it.each([
  [[], /no proxy/],
  [[pair, pair], /need names/],
  [[{ ...pair, chronologies: undefined }], /has no ages/],
  [[{ ...pair, chronologies: [[0]] }], /1 age for 2 samples/],
  [[{ ...pair, chronologies: [[0, NaN]] }], /age of 's2' is NaN/],
  [[{ ...pair, chronologies: [[5, 5]] }], /two different ages/],
  [
    [
      {
        ...pair,
        chronologies: [
          [0, 100],
          [20, 10],
        ],
      },
    ],
    /chronology 2, 's2' \(10\) is younger than 's1'/,
  ],
  [[pair, { ...pair, name: 'b', training: { ...pair.training, variable: 'T' } }], /one variable/],
  [[proxyOf('a', [0, 1], [reading(1, 0), reading(2)])], /no uncertainty in 1 sample/],
  [[proxyOf('a', [0, 1], [undefined, undefined])], /No sample says anything/],
  [[proxyOf('a', [0, 1], [reading(1), reading(2)], Poisson(3))], /continuous distribution of one number/],
])('refuses bad proxies (%#)', (proxies, message) => expect(run(proxies, quick)).rejects.toThrow(message));

function simulated(name, count) {
  const text = readFileSync(new URL(`../../../examples/simulated/${name}.csv`, import.meta.url), 'utf8');
  const [header, ...lines] = text
    .trim()
    .split('\n')
    .slice(0, count + 1)
    .map((line) => line.split(','));
  return {
    samples: lines.map(([id]) => id),
    taxa: header.slice(1),
    rows: lines.map((cells) => cells.slice(1).map(Number)),
  };
}

it.each([
  [bumper, {}],
  [bummer, { cutDraws: 40 }],
])('the likelihoods of $name do not depend on its prior', async (calibration, options) => {
  const training = { ...simulated('taxa', 20), variable: 'T', environment: simulated('env', 20).rows.flat() };
  const settings = { warn() {}, sampler: { chains: 1, warmup: 40, draws: 40 } };
  const under = (prior) =>
    gatherEvidence(
      { calibration, training, core: simulated('core', 3), options: { ...options, prior } },
      settings,
    );
  const [tight, vague] = [await under([2, 0.3]), await under([11, 1000])];
  expect(tight.likelihoods).toEqual(vague.likelihoods);
  expect(posteriorMean(tight.alone.posteriors[0])).toBeLessThan(7);
  expect(momentsOf(tight.likelihoods[0]).mean).toBeCloseTo(posteriorMean(vague.alone.posteriors[0]), 2);
});
