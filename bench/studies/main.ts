// npm run studies [-- NAME ... --replicates N --seed N --out DIR]. The method is in docs/studies.md.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { csvChunks } from '../../cli/io/csv-writer.js';
import { alignColumns, print } from '../../cli/terminal.js';
import { createRandom } from '../../dsl/index.js';
import type { Table } from '../../models/index.js';
import { holdenStudy } from './holden.js';
import { compare, type Figures, type Spread, type Study } from './study.js';
import { denseStudy, terBraakStudy } from './ter-braak.js';

const STUDIES: Readonly<Record<string, Study>> = {
  'ter-braak': terBraakStudy,
  holden: holdenStudy,
  'ter-braak-dense': denseStudy,
};

function readArguments(): { names: string[]; replicates?: number; seed: number; out: string } {
  try {
    const { positionals, values } = parseArgs({
      allowPositionals: true,
      options: {
        replicates: { type: 'string' },
        seed: { type: 'string', default: '1' },
        out: { type: 'string', default: 'runs/studies' },
      },
    });
    const known = Object.keys(STUDIES);
    const unknown = positionals.find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new Error(`There is no study '${unknown}'. Choose from: ${known.join(', ')}.`);
    const [replicates, seed] = (['replicates', 'seed'] as const).map((flag) => {
      const text = values[flag];
      if (text === undefined || /^[1-9]\d{0,8}$/.test(text)) return text === undefined ? text : Number(text);
      throw new Error(`Give --${flag} a whole number of 1 or more.`);
    });
    mkdirSync(values.out, { recursive: true });
    return { names: positionals.length > 0 ? positionals : known, replicates, seed: seed!, out: values.out };
  } catch (error) {
    print(process.stderr, `error: ${(error as Error).message}`);
    process.exit(2);
  }
}

function linesOf(spreads: readonly Spread[]): string[] {
  const rows = spreads.map(({ figure, published = '', median, lower, upper, level, outside = '' }) => [
    figure,
    published,
    median.toFixed(2),
    `${lower.toFixed(2)} to ${upper.toFixed(2)}`,
    `${Math.round(100 * level)}%`,
    outside,
  ]);
  const published = spreads.filter((each) => each.published !== undefined);
  const outside = published.filter((each) => each.outside).length;
  const expected = published.reduce((sum, { level }) => sum + 1 - level, 0);
  return [
    ...alignColumns([['Figure', 'Published', 'Median', 'Interval', 'Level', 'Outside'], ...rows]),
    `${outside} of ${published.length} published figures lie outside; chance alone would put up to ${expected.toFixed(1)} there on average.`,
  ];
}

function tablesOf(name: string, spreads: readonly Spread[], replicates: readonly Figures[]): Table[] {
  const columns = [
    'figure',
    'published',
    'median',
    'lower',
    'upper',
    'level',
    'replicates',
    'outside',
  ] as const;
  return [
    { name, columns, rows: spreads.map((spread) => columns.map((column) => spread[column])) },
    {
      name: `${name}-replicates`,
      columns: ['simulated_replicate', 'figure', 'value'],
      rows: replicates.flatMap((figures, r) => Object.entries(figures).map((entry) => [r + 1, ...entry])),
    },
  ];
}

const { names, seed, out, ...chosen } = readArguments();
for (const name of names) {
  const study = STUDIES[name];
  const count = chosen.replicates ?? study.replicates;
  const start = process.cpuUsage();
  const replicates: Figures[] = [];
  for (let index = 0; index < count; index++) {
    if (index % 10 === 0) print(process.stderr, `${name}: replicate ${index + 1} of ${count}`);
    replicates.push(await study.replicate(createRandom(seed, name, index).integer(2 ** 31), index));
  }
  const spreads = compare(study, replicates);
  for (const table of tablesOf(name, spreads, replicates)) {
    writeFileSync(join(out, `${table.name}.csv`), [...csvChunks(table)].join(''));
  }
  const { user, system } = process.cpuUsage(start);
  const heading = `${study.title}: ${count} simulated replicates, ${Math.round((user + system) / 1e6)} CPU seconds`;
  print(process.stdout, heading, ...linesOf(spreads), '');
}
print(process.stderr, `Wrote to ${out}`);
