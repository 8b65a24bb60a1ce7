// The paper's priors on the Fennoscandian cores, through the command, against independent posteriors.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Measurement, referencePath } from '../measurement.js';

const data = (name: string): string => referencePath('data/fennoscandia', name);

const reconstruction =
  (reference: string, flags: readonly string[], leastEss: number): Measurement['load'] =>
  async () => {
    const { main } = await import('../../cli/program.js');
    const { readTable } = await import('../../cli/io/read-table.js');
    const read = async (file: string): Promise<Map<string, Record<string, number>>> => {
      const { header, rows } = await readTable(file);
      return new Map(
        rows.map(({ cells }) => [
          cells[0],
          Object.fromEntries(header.cells.map((key, k) => [key, Number(cells[k])])),
        ]),
      );
    };
    return async (seed) => {
      const out = mkdtempSync(join(tmpdir(), 'varve-'));
      const common = `reconstruct --model spatiotemporal --preset holmstrom --variable Tann --workers 1 --seed ${seed}`;
      const files = ['--taxa', data('taxa.csv'), '--env', data('env.csv'), '--out', out];
      try {
        const code = await main([...common.split(' '), ...files, ...flags], {
          stdout: { write() {} },
          stderr: process.stderr,
        });
        if (code !== 0) throw new Error(`The command exited with ${code}.`);
        const ours = await read(join(out, 'summary.csv'));
        // The nugget is almost always nearly 0, so its mean is not estimated.
        const expected = [...(await read(referencePath('reference', reference, 'reference.csv')))].filter(
          ([name]) => name !== 'nu[3]',
        );
        const worst = (
          prefix: RegExp,
          of: (row: Record<string, number>, other: Record<string, number>) => number,
        ): number =>
          Math.max(
            ...expected
              .filter(([name]) => prefix.test(name))
              .map(([name, other]) => of(ours.get(name)!, other)),
          );
        const z = worst(
          /./,
          (row, other) => Math.abs(row.mean - other.mean) / Math.hypot(row.mcse_mean, other.mcse_mean),
        );
        const sd = worst(/^(?!alpha)/, (row, other) => Math.abs(row.sd / other.sd - 1));
        const [rhat, ess] = [worst(/^x\[/, (row) => row.rhat), -worst(/^x\[/, (row) => -row.ess_bulk)];
        return {
          text: `z ${z.toFixed(1)}, sd within ${(100 * sd).toFixed(0)}%; temperatures: R-hat ${rhat.toFixed(3)}, min ESS ${ess.toFixed(0)}`,
          correct: z < 4.5 && sd < 0.2 && rhat <= 1.02 && ess >= leastEss,
        };
      } finally {
        rmSync(out, { recursive: true });
      }
    };
  };

const flarken = ['modern=5.9', 'kappaShape=412', 'kappaScale=49'].flatMap((option) => ['--set', option]);

export const measurements: Measurement[] = [
  {
    name: 'Flarken, preset holmstrom',
    runs: 1,
    load: reconstruction(
      'flarken',
      ['--core', data('core-flarken.csv'), '--ages', data('core-flarken-ages.csv'), ...flarken],
      0,
    ),
  },
  {
    name: 'Four cores, preset holmstrom',
    target: { seconds: 900, megabytes: 1000 },
    runs: 3,
    load: reconstruction('four-cores', ['--cores', data('cores.csv'), '--set', 'coupling=spatial'], 400),
  },
];
