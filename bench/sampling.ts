// A model's default sampler on a reference posterior, scored as the peers are.
import { readFileSync } from 'node:fs';
import type { Model, SampleOptions } from '../index.js';
import { cpuSeconds, type Measurement, referencePath } from './measurement.js';

export interface Sampling {
  /** Holds data.json and reference.csv. */
  readonly folder: string;
  declaration(): Promise<{ default(data: never): Model }>;
  readonly options: SampleOptions;
  /** The largest z allowed for any mean. */
  readonly limit: number;
}

export const sampling =
  ({ folder, declaration, options, limit }: Sampling): Measurement['load'] =>
  async () => {
    const { sample, summarise } = await import('../index.js');
    const { readTable } = await import('../cli/io/read-table.js');
    const declare = (await declaration()).default;
    const data = JSON.parse(readFileSync(referencePath(folder, 'data.json'), 'utf8')) as never;
    const reference = (await readTable(referencePath(folder, 'reference.csv'))).rows.map(
      ({ cells }) => cells,
    );
    return async (seed) => {
      const start = cpuSeconds();
      const samples = await sample(declare(data), { ...options, seed, workers: 1, warn: false });
      const seconds = cpuSeconds() - start;

      const byName = new Map(summarise(samples).map((row) => [row.parameter, row]));
      const rows = reference.map(([name, mean, , mcse]) => {
        const row = byName.get(name)!;
        return { ...row, z: Math.abs(row.mean - Number(mean)) / Math.hypot(row.mcseMean, Number(mcse)) };
      });
      const worst = (key: 'z' | 'rhat'): number => Math.max(...rows.map((row) => row[key]));
      const gradients = samples.kernels.reduce((sum, { evaluations }) => sum + evaluations, 0);
      const ess = Math.min(...rows.map(({ essBulk }) => essBulk));
      return {
        text: `R-hat ${worst('rhat').toFixed(3)}, z ${worst('z').toFixed(1)}, min ESS ${ess.toFixed(0)}, ${gradients} gradients`,
        correct: worst('z') < limit,
        figures: { 'min ESS/s': ess / seconds, 'µs/gradient': (1e6 * seconds) / gradients },
      };
    };
  };
