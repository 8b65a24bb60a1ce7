// Reading the abundances of pollen-nh, and ten copies of them in one file.
import { mkdtempSync, readFileSync, rmSync, writeFileSync, appendFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Comparison, cpuSeconds, type Measurement, referencePath } from '../measurement.js';

const SITES = 7832;

const reading = (copies: number, delimiter = ','): Measurement => ({
  name: `Read pollen-nh${copies > 1 ? ` ${copies} times over` : ''}${delimiter === ',' ? '' : ', semicolons'}`,
  async load() {
    const { readTable } = await import('../../cli/io/read-table.js');
    const { toAssemblages } = await import('../../cli/io/assemblages.js');
    const text = readFileSync(referencePath('data/pollen-nh/taxa.csv'), 'utf8');
    const saved = delimiter === ',' ? text : text.replaceAll(',', delimiter).replaceAll('.', ',');
    const [header, ...lines] = saved.trimEnd().split('\n');
    const folder = mkdtempSync(join(tmpdir(), 'varve-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    const file = join(folder, 'taxa.csv');
    writeFileSync(file, `${header}\n`);
    for (let copy = 0; copy < copies; copy++)
      appendFileSync(file, lines.map((line) => `${copy}${line}\n`).join(''));
    return async () => {
      const start = cpuSeconds();
      const { samples, taxa } = toAssemblages(await readTable(file, { kind: 'taxa' }), []);
      const seconds = cpuSeconds() - start;
      const text = `${samples.length} sites, ${taxa.length} taxa`;
      return {
        text,
        correct: samples.length === copies * SITES,
        figures: { sitesPerSecond: samples.length / seconds },
      };
    };
  },
});

const [once, tenfold] = [reading(1), reading(10)];

export const measurements: Measurement[] = [once, tenfold, reading(10, ';')];

export const comparisons: Comparison[] = [
  { figure: 'sitesPerSecond', ours: tenfold, peer: once, better: 'higher', target: 0.8 },
];
