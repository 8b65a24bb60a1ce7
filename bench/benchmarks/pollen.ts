// IRMCMC of zim-dp on two variables at 7,832 sites. It calls the engine, since the check needs each chain's own draws.
import { type Measurement, referencePath } from '../measurement.js';

const VARIABLES = ['GDD5', 'MTCO'];
const MOST_DISAGREEMENT = 0.02;

const mean = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((sum, each) => sum + each, 0) / values.length;

const pollen: Measurement = {
  name: 'IRMCMC, zim-dp, pollen-nh',
  target: { seconds: 1800, megabytes: 2000 },
  runs: 1,
  async load() {
    const varve = await import('../../index.js');
    const { readTable } = await import('../../cli/io/read-table.js');
    const { toTrainingSets } = await import('../../cli/io/training.js');
    const [taxa, env] = await Promise.all(
      ['taxa-14.csv', 'env.csv'].map((name) => readTable(referencePath('data/pollen-nh', name))),
    );
    const sets = toTrainingSets(taxa, env, VARIABLES);
    return async (seed) => {
      const warnings: string[] = [];
      const warn = (message: string): void => void warnings.push(message);
      const context = { backend: await varve.loadBackend('wasm'), seed, sampler: {}, warn, note() {} };
      const options = varve.resolveOptions(varve.zimDp, { preset: 'pollen' });
      const { model, scaling, ...declared } = await varve.zimDp.declare!(sets, options, context);
      const { cases, samples } = await varve.irmcmc(model, { ...declared, seed, warn });

      // For each response, the mean difference between two chains' means, over the mean of all.
      const { chains, draws } = samples;
      const { values } = samples.get('response');
      const size = values.length / (chains * draws);
      const gaps = Array.from({ length: size }, (_, i) => {
        const means = Array.from({ length: chains }, (_, c) =>
          mean(Array.from({ length: draws }, (_, d) => values[(c * draws + d) * size + i])),
        );
        return mean(means.flatMap((a, c) => means.slice(0, c).map((b) => Math.abs(a - b)))) / mean(means);
      }).sort((a, b) => a - b);
      const rhat = Math.max(...varve.summarise(samples, ['response']).map((row) => row.rhat));
      const scores = sets.map(({ variable, environment }, v) => {
        const { centre, scale } = scaling![v];
        const posteriors = cases.map(({ draws: own }) => ({
          kind: 'draws' as const,
          draws: own[v].map((x) => centre + scale * x),
        }));
        const { rmsep, coverage95 } = varve.scorePredictions(environment, posteriors);
        return `${variable} RMSEP ${rmsep.toPrecision(3)}, coverage ${coverage95.toFixed(3)}`;
      });
      const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
      const said = warnings.some((message) => message.includes('not converged'));
      return {
        text:
          `chains differ by ${percent(gaps[size >> 1])} (median); worst R-hat ${rhat.toFixed(2)}${said ? ', with a warning' : ''}; ` +
          `${percent(mean(cases.map(({ flagged }) => Number(flagged))))} flagged; ${scores.join('; ')}`,
        correct: gaps[size >> 1] <= MOST_DISAGREEMENT,
      };
    };
  },
};

export const measurements: Measurement[] = [pollen];
