// What its report adds to a run, and how large it is.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cpuSeconds, type Measurement, referencePath } from '../measurement.js';

const MOST_BYTES = 5e6;

const data = (flag: string, file: string): string[] => [`--${flag}`, referencePath('data', file)];
const training = (set: string, variables: string): string[] => [
  ...data('taxa', `${set}/taxa.csv`),
  ...data('env', `${set}/env.csv`),
  ...['--variable', variables],
];
const core = (set: string): string[] => [
  ...data('core', `${set}/core.csv`),
  ...data('ages', `${set}/core-ages.csv`),
];

/** The time is that of the run's last step, from the import of the drawing code to the last file. */
const reportOf =
  (...args: string[]): Measurement['load'] =>
  async () => {
    const { main } = await import('../../cli/program.js');
    return async () => {
      const out = mkdtempSync(join(tmpdir(), 'varve-'));
      let said = '';
      const terminal = { stdout: { write() {} }, stderr: { write: (text: string) => (said += text) } };
      try {
        if ((await main([...args, '--out', out, '--no-report'], terminal)) !== 0) throw new Error(said);
        const start = cpuSeconds();
        (await import('../../cli/commands/report.js')).reportCommand(out, {}, terminal);
        const seconds = cpuSeconds() - start;
        const { size } = statSync(join(out, 'report.html'));
        const figures = readdirSync(out).filter((name) => name.endsWith('.svg')).length;
        const correct = size < MOST_BYTES && figures > 0 && !said.includes('could not be drawn');
        return { text: `${figures} figures, ${(size / 1e6).toFixed(2)} MB`, correct, seconds };
      } finally {
        rmSync(out, { recursive: true });
      }
    };
  };

const [SWAP, POLLEN] = [training('swap', 'pH'), training('pollen-nh', 'GDD5,MTCO,AET_PET')];

export const measurements: Measurement[] = [
  {
    name: 'Report of a BUMPER reconstruction, SWAP',
    target: { seconds: 1 },
    load: reportOf('reconstruct', '--model', 'bumper', ...SWAP, ...core('swap')),
  },
  {
    name: 'Report of a WA-PLS validation, SWAP',
    target: { seconds: 1 },
    load: reportOf('validate', '--model', 'wapls', ...SWAP),
  },
  {
    name: 'Report of a WA-PLS validation, pollen-nh, 3 variables',
    runs: 1,
    load: reportOf('validate', '--model', 'wapls', '--set', 'components=2', ...POLLEN),
  },
];
