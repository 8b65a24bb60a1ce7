import type { HistoryProblem } from '../../models/history/problem.js';
import type * as Sampler from '../../models/history/sample.js';
import { type Comparison, cpuSeconds, type Measurement } from '../measurement.js';
import type * as Sluggan from '../sluggan.js';
import type { Dating } from '../sluggan.js';

const [SPEED, STEP, MEMORY] = ['min ESS/s', 'µs/iteration/layer', 'kB/layer'];
const TOLERANCE = 0.15;

const load = (): Promise<[typeof Sampler, typeof Sluggan]> =>
  Promise.all([import('../../models/history/sample.js'), import('../sluggan.js')]);

/** With the default sampler settings, apart from those given. */
const posterior = (dating: Dating, options: Sampler.HistoryOptions = {}): Measurement => ({
  name: `Sluggan, ${dating}${options.plan ? `, ${options.plan}` : ''}`,
  runs: options.plan ? 1 : 3,
  async load() {
    const [{ sampleHistory }, { agreement, sluggan }] = await load();
    const problem = sluggan(dating);
    return async (seed) => {
      const start = cpuSeconds();
      const { samples } = await sampleHistory(problem, { ...options, seed, warn: false });
      const seconds = cpuSeconds() - start;
      const { mean, sd, volatility, ess } = agreement(samples, dating);
      const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
      return {
        text: `means within ${mean.toFixed(2)} sd, sds ${percent(sd)}, volatilities ${percent(volatility)}, min ESS ${ess.toFixed(0)}`,
        correct: Math.max(mean, sd, volatility) <= TOLERANCE,
        figures: { [SPEED]: ess / seconds },
      };
    };
  },
});

/** Bclim is not run again: its time and ESS are those recorded with the reference results. */
const bclim = (dating: Dating): Measurement => ({
  name: `Bclim 3.1.2, ${dating}`,
  runs: 1,
  async load() {
    const [, { bclimRows }] = await load();
    const row = bclimRows('runs').find(([name]) => name === `bclim-${dating}`)!;
    const [seconds, ess] = [Number(row[2]), Math.min(Number(row[3]), Number(row[5]))];
    const text = `recorded, min ESS ${ess}`;
    return () => Promise.resolve({ text, correct: true, seconds, figures: { [SPEED]: ess / seconds } });
  },
});

/** The core end to end, every other copy upside down so that the climate does not jump. */
function lengthened(problem: HistoryProblem, copies: number): HistoryProblem {
  const { length } = problem.layers;
  const places = Array.from({ length: copies * length }, (_, i) => [Math.floor(i / length), i % length]);
  const [ages] = problem.chronologies;
  return {
    ...problem,
    layers: places.map(([copy, i]) => `${problem.layers[i]}-${copy + 1}`),
    mixtures: places.map(([copy, i], layer) => ({
      ...problem.mixtures[copy % 2 ? length - 1 - i : i],
      layer,
    })),
    chronologies: [places.map(([copy, i]) => copy * ages[length - 1] + ages[i])],
  };
}

const scaling = (copies: number): Measurement => ({
  name: `Sluggan, fixed, layers × ${copies}`,
  runs: 1,
  async load() {
    const [{ sampleHistory }, { sluggan }] = await load();
    const problem = lengthened(sluggan('fixed'), copies);
    return async (seed) => {
      const [warmup, draws, layers] = [500, 1000, problem.layers.length];
      const before = process.memoryUsage().rss;
      let [start, end] = [NaN, NaN];
      const progress = (done: number, total: number): void => {
        if (done === warmup) start = cpuSeconds();
        if (done === total) end = cpuSeconds();
      };
      const settings = { seed, chains: 1, warmup, draws, thin: 1, progress };
      const { samples } = await sampleHistory(problem, { ...settings, warn: false });
      const step = (1e6 * (end - start)) / draws;
      const grown = 1024 * process.resourceUsage().maxRSS - before;
      return {
        text: `${step.toFixed(0)} µs per iteration`,
        correct: samples.logDensity.values.every(Number.isFinite),
        figures: { [STEP]: step / layers, [MEMORY]: grown / 1e3 / layers },
      };
    };
  },
});

const speeds = (['fixed', 'ensemble'] as const).flatMap((dating): Comparison[] => {
  const common = { figure: SPEED, peer: bclim(dating), better: 'higher' } as const;
  const draws = dating === 'fixed' ? 500 : 400;
  return [
    { ...common, ours: posterior(dating), target: 100 },
    { ...common, ours: posterior(dating, { plan: 'uncollapsed', draws }) },
  ];
});
// Linear growth gives a ratio near 1, and quadratic growth one near 0.1.
const growth = { ours: scaling(10), peer: scaling(1), better: 'lower', target: 0.5 } as const;

export const comparisons: Comparison[] = [
  ...speeds,
  { ...growth, figure: STEP },
  { ...growth, figure: MEMORY },
];
export const measurements: Measurement[] = [
  ...new Set(comparisons.flatMap(({ ours, peer }) => [ours, peer])),
];
