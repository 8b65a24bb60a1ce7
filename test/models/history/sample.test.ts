import { describe, expect, test } from 'vitest';
import { agreement, sluggan } from '../../../bench/sluggan.js';
import { Gamma, InverseGamma, LogNormal, summarise } from '../../../index.js';
import { historyModel } from '../../../models/history/model.js';
import { historyPlan } from '../../../models/history/plans.js';
import { sampleHistory } from '../../../models/history/sample.js';
import { geweke, GEWEKE_LIMIT } from '../../inference/geweke.js';
import { describeShared } from '../../shared.js';

const mixture = (layer, weights, means, precisions) => ({ layer, weights, means, precisions });
/** Two mixtures at one layer, none at another, unequal sizes and precisions, and one that is silent on `wet`. */
const small = {
  layers: ['a', 'b', 'c', 'd'],
  variables: ['warm', 'wet'],
  mixtures: [
    mixture(
      0,
      [1, 2],
      [
        [-1, 1],
        [1, 0],
      ],
      [
        [1, 0.3],
        [0.2, 0.6],
      ],
    ),
    mixture(
      1,
      [1, 1, 3],
      [
        [0, 2],
        [2, 0],
        [-1, -1],
      ],
      [
        [0.5, 0.5],
        [1, 0.2],
        [0.3, 1],
      ],
    ),
    mixture(
      1,
      [1, 1],
      [
        [-2, NaN],
        [1, NaN],
      ],
      [
        [0.4, 0],
        [1, 0],
      ],
    ),
    mixture(
      3,
      [2, 1],
      [
        [0, 0],
        [1, 2],
      ],
      [
        [0.5, 0.5],
        [0.5, 0.5],
      ],
    ),
  ],
  chronologies: [[-0.05, 0.5, 0.7, 2]],
  walk: { kind: 'nig', eta: 1, phi: 2 },
};

describe.each(['collapsed', 'uncollapsed'])('the %s plan', (plan) => {
  test.each([
    { kind: 'nig', eta: Gamma({ shape: 6, rate: 4 }), phi: LogNormal({ meanlog: 0.5, sdlog: 0.4 }) },
    { kind: 'nig', eta: [1, 2], phi: LogNormal({ meanlog: 0.5, sdlog: 1 }) },
    { kind: 'smooth', variance: InverseGamma({ shape: 3, scale: 3 }) },
  ])('keeps the joint distribution under the $kind walk', (walk) => {
    const problem = { ...small, walk, start: { mean: [0, 1], variance: [1, 2] } };
    const built = historyModel(problem);
    const { worst } = geweke(built, historyPlan(built, problem, { plan }), { length: 30 });
    expect(worst).toBeLessThan(GEWEKE_LIMIT);
  });
});

test('a long run of uninformative layers leaves eta and phi their vague priors, and they mix', async () => {
  const layers = Array.from({ length: 40 }, (_, i) => `s${i}`);
  const prior = LogNormal({ meanlog: 0, sdlog: 2 });
  const { samples } = await sampleHistory(
    {
      layers,
      variables: ['x'],
      mixtures: [mixture(0, [1], [[0]], [[1]])],
      chronologies: [1, 2].map((step) => layers.map((_, i) => step * Math.max(i, 1))),
      walk: { kind: 'nig', eta: prior, phi: prior },
    },
    { chains: 2, warmup: 200, draws: 500, thin: 4, warn: false },
  );
  for (const name of ['eta', 'phi']) {
    const [{ essBulk }] = summarise(samples, [name]);
    const logs = samples.get(name).values.map(Math.log);
    expect(essBulk).toBeGreaterThan(150);
    expect(Math.abs(logs.reduce((a, b) => a + b) / logs.length)).toBeLessThan((4.5 * 2) / Math.sqrt(essBulk));
  }
});

test.each([
  ['brownian', 1],
  ['smooth', 2],
])('a %s walk has the exact posterior under each chronology, ties included', async (kind, power) => {
  const chronologies = [
    [0, 0, 2],
    [0, 1, 1],
    [0, 1, 3],
  ];
  const { samples, chronology } = await sampleHistory(
    {
      layers: ['a', 'b', 'c'],
      variables: ['x'],
      mixtures: [mixture(0, [1], [[0]], [[1]]), mixture(2, [1], [[6]], [[0.5]])],
      chronologies,
      walk: { kind, variance: 1.5 },
    },
    { warn: expect.unreachable },
  );
  const [climate, v] = ['climate', 'v'].map((name) => samples.get(name).values);
  chronologies.forEach((ages, c) => {
    const draws = [...chronology.keys()].filter((d) => chronology[d] === c);
    const steps = [0, 1].map((i) => 1.5 * (ages[i + 1] - ages[i]) ** power);
    expect([...v.subarray(2 * draws[0], 2 * draws[0] + 2)]).toEqual(steps);
    // The middle layer hears 0 from above and 6 from below.
    const [above, below] = [1 / (1 + steps[0]), 1 / (2 + steps[1])];
    const z = draws.map(
      (d) => (climate[3 * d + 1] - (6 * below) / (above + below)) * Math.sqrt(above + below),
    );
    expect(Math.abs(z.reduce((a, b) => a + b)) / Math.sqrt(z.length)).toBeLessThan(4.5);
    expect(Math.abs(z.reduce((a, b) => a + b * b - 1, 0)) / Math.sqrt(2 * z.length)).toBeLessThan(4.5);
    const tie = steps.indexOf(0);
    if (tie >= 0) expect(draws.every((d) => climate[3 * d + tie] === climate[3 * d + tie + 1])).toBe(true);
  });
});

test('both samplers settle on chronologies whose ties differ, to the posterior of the merged layers', async () => {
  const length = { chains: 2, warmup: 100, draws: 300, warn: false };
  const ensemble = {
    ...small,
    chronologies: [
      [0, 0, 0.7, 2],
      [0, 1, 2, 2],
    ],
  };
  const merged = {
    ...small,
    layers: ['b', 'c', 'd'],
    mixtures: small.mixtures.map((each) => ({ ...each, layer: Math.max(each.layer - 1, 0) })),
    chronologies: [[0, 0.7, 2]],
  };
  const exact = summarise((await sampleHistory(merged, { ...length, draws: 1500 })).samples, ['climate']);
  for (const plan of ['collapsed', 'uncollapsed']) {
    const { samples, chronology } = await sampleHistory(ensemble, { ...length, plan });
    expect(samples.kernels.some(({ statistics }) => statistics.failures?.values.some(Boolean))).toBe(false);
    const draws = [...chronology.keys()].filter((d) => chronology[d] === 0);
    exact.forEach(({ mean, sd, mcseMean }, i) => {
      const own =
        draws.reduce((sum, d) => sum + samples.get('climate').values[8 * d + 2 + i], 0) / draws.length;
      expect(Math.abs(own - mean)).toBeLessThan(4.5 * Math.hypot(mcseMean, sd / Math.sqrt(draws.length)));
    });
  }
});

test.each([
  [{ chronologies: [[0, 1, 0.5, 2]] }, /layer 'c' \(0.5 ka\) younger than 'b'/],
  [
    {
      chronologies: [
        [0, 1, 2, 3],
        [0, 1],
      ],
    },
    /Chronology 2 has 2 ages for 4 layers/,
  ],
  [{ mixtures: [small.mixtures[2]] }, /says anything about wet/],
  [
    {
      mixtures: [
        mixture(
          0,
          [1, 1],
          [
            [0, 0],
            [0, 0],
          ],
          [
            [1, 1],
            [1, 0],
          ],
        ),
      ],
    },
    /precision 0 for wet in component 2/,
  ],
  [{ mixtures: [mixture(0, [0], [[0, 0]], [[1, 1]])] }, /weights/],
  [{ walk: { kind: 'nig', eta: [1], phi: 1 } }, /one for each of warm, wet/],
  [{ walk: { kind: 'levy' } }, /no walk 'levy'/],
])('refuses bad problem %#', async (change, message) => {
  await expect(sampleHistory({ ...small, ...change })).rejects.toThrow(message);
});

describeShared('Sluggan Bog', () => {
  test('with fixed ages agrees with an independent Gibbs sampler', { timeout: 120_000 }, async () => {
    const { samples } = await sampleHistory(sluggan('fixed'), {
      chains: 2,
      warmup: 200,
      draws: 1200,
      warn: false,
    });
    const { mean, sd, volatility } = agreement(samples, 'fixed');
    for (const error of [mean, sd, volatility]) expect(error).toBeLessThan(0.15);
  });
});
