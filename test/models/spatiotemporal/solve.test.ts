// The declaration and its plans, on a small simulated problem.
import { describe, expect, it } from 'vitest';
import { essBulk, loadBackend, summarise } from '../../../index.js';
import { spatiotemporalModel } from '../../../models/spatiotemporal/model.js';
import { planOf } from '../../../models/spatiotemporal/plans.js';
import { solve } from '../../../models/spatiotemporal/solve.js';
import { range, total } from '../../dsl/backends/harness.js';
import { geweke, GEWEKE_LIMIT } from '../../inference/geweke.js';

const taxa = ['pine', 'oak'];
const core = (name, lat, ages, rows) => {
  const samples = ages.map((_, i) => `${name}${i}`);
  return { name, samples, labels: samples, taxa, rows, ages, place: { lat, lon: 25 } };
};
const problem = {
  training: {
    samples: ['a', 'b', 'c'],
    taxa,
    rows: [
      [3, 1],
      [2, 2],
      [1, 3],
    ],
    variable: 'T',
    environment: [-1, 0, 1],
  },
  responses: { peakRange: [1, 4], optimumSd: 0.7, toleranceShape: 20, toleranceScale: 0.15 },
  cores: [
    core(
      'north',
      61,
      [-20, 100, 100, 300],
      [
        [3, 0],
        [2, 1],
        [1, 1],
        [0, 3],
      ],
    ),
    core(
      'south',
      60,
      [40, 100],
      [
        [1, 2],
        [3, 0],
      ],
    ),
  ],
  means: [-0.3, 0.4],
  steps: 'smooth',
  kappa: { shape: 8, scale: 4000 },
  space: {
    places: [
      { lat: 60, lon: 24 },
      { lat: 62, lon: 26 },
    ],
    values: [0.5, -0.5],
    trend: { mean: [3, -0.05, 0], sd: [0.3, 0.005, 0.005] },
    sill: { shape: 8, scale: 3 },
    range: { mean: 200, shape: 1500 },
    nugget: { shape: 2, scale: 0.05 },
    jitter: 1e-8,
  },
};

describe('the spatio-temporal model', () => {
  it.each(['default', 'paper'])('keeps its joint distribution under the %s plan', (plan) => {
    const { worst, where } = geweke(spatiotemporalModel({ ...problem, plan }), planOf({ ...problem, plan }), {
      runs: 100,
    });
    expect(worst, where).toBeLessThan(GEWEKE_LIMIT);
  });

  it.each(['default', 'paper'])('loses it under the %s plan without the Jacobians', (plan) => {
    const { worst, where } = geweke(spatiotemporalModel({ ...problem, plan }), planOf({ ...problem, plan }), {
      runs: 100,
      dropJacobians: true,
    });
    expect(worst, where).toBeGreaterThan(GEWEKE_LIMIT);
  });

  it('gives the same paths whether the unsampled dates are sampled or integrated out', async () => {
    const context = {
      backend: await loadBackend('wasm'),
      seed: 1,
      sampler: { chains: 1, warmup: 300, draws: 3000 },
      warn() {},
      note() {},
    };
    const [quick, paper] = [
      await solve({ ...problem, plan: 'default' }, context),
      await solve({ ...problem, plan: 'paper' }, context),
    ];
    expect(quick.ages).toEqual([-20, 40, 100, 300]);
    expect(summarise(quick.samples, ['x'])).toHaveLength(6);
    const at = ({ paths }, c, t) => paths[c].filter((_, i) => i % 4 === t);
    // Tied samples share a node, and a path goes through its core's samples.
    for (const tied of [1, 2]) {
      const own = quick.samples.get('x').values.filter((_, i) => i % 6 === tied);
      expect(Math.max(...at(quick, 0, 2).map((x, i) => Math.abs(x - own[i])))).toBeLessThan(1e-9);
    }
    const statistics = (solution) => {
      const series = range(8, (i) => at(solution, i >> 2, i & 3));
      const products = series.flatMap((a, i) => series.slice(0, i + 1).map((b) => a.map((x, d) => x * b[d])));
      return [...series, ...products].map((draws) => {
        const mean = total([...draws]) / draws.length;
        return {
          mean,
          variance: total([...draws].map((x) => (x - mean) ** 2)) / draws.length / essBulk([draws]),
        };
      });
    };
    const theirs = statistics(paper);
    statistics(quick).forEach(({ mean, variance }, i) =>
      expect(Math.abs(mean - theirs[i].mean)).toBeLessThan(4.5 * Math.sqrt(variance + theirs[i].variance)),
    );
  });
});
