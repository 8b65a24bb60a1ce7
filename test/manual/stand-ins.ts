// Simulated files for the names that the manual's examples give to a reader's own data.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRandom } from '../../dsl/index.js';
import { sheetOf, tilia, workbook } from '../cli/formats/samples.js';
import { blocksOf, root } from './pages.js';

/** The header and the first rows of a table of the simulated example. */
const head = (name, count) =>
  readFileSync(join(root, `examples/simulated/${name}.csv`), 'utf8')
    .split('\n')
    .slice(0, count + 1)
    .map((line) => line.split(',').map((cell) => (/^[\d.]+$/.test(cell) ? Number(cell) : cell)));

const lines = (rows, between = ',') => rows.map((row) => `${row.join(between)}\n`).join('');
const percentages = (counts) => counts.map((count) => count / 3);

export function writeStandIns(folder) {
  const random = createRandom(1);
  const [taxa, core, ages] = [head('taxa', 24), head('core', 6), head('core-ages', 6)];
  const [names, sites, layers] = [taxa[0].slice(1), head('env', 24).slice(1), ages.slice(1)];
  const env = [
    ['sample', 'lat', 'lon', 'Tjul', 'Tann', 'SumSST', 'pH', 'GDD5', 'MTCO'],
    ...sites.map(([site, t]) => [
      ...[site, 55 + 15 * random.uniform(), 10 + 20 * random.uniform()],
      ...[t, t - 6, t + 8, 4 + t / 4, 100 * t, t - 20 + 2 * random.normal()],
    ]),
  ];
  const columns = core.slice(1);
  const files = {
    'taxa.csv': lines(taxa),
    'env.csv': lines(env),
    'core.csv': lines(core),
    'ages.csv': lines(ages),
    'cores.csv': lines([
      ['core', 'lat', 'lon', 'Tann', 'core_file', 'ages_file'],
      ['west', 58, 13, 5.9, 'core.csv', 'ages.csv'],
      ['east', 59, 26, 5, 'core.csv', 'ages.csv'],
    ]),
    'draws.csv': lines([
      ['sample', 'T'],
      ...layers.flatMap(([name], i) => Array.from({ length: 40 }, () => [name, i + random.normal()])),
    ]),
    'chronologies.csv': lines([
      layers.map(([name]) => name),
      ...[0.9, 1, 1.1].map((stretch) => layers.map(([, , age]) => stretch * age)),
    ]),
    'series.csv': lines([
      ['sample', 'age', 'd18O'],
      ...Array.from({ length: 50 }, (_, i) => [`s${i}`, 20 * i, -35 + random.normal()]),
    ]),
    'training.xlsx': workbook({ Diatoms: sheetOf(taxa), Chemistry: sheetOf(env) }),
    'lake.tlx': tilia([
      ['', '', '', '', '', '', '', ...layers.map(([, depth]) => depth)],
      [],
      ['#Chron1', 'Bacon', '', 'Calendar years BP', '', '', '', ...layers.map(([, , age]) => age)],
      ...names.map((name, k) => [
        name,
        name,
        'valve',
        'NISP',
        '',
        '',
        'DIAT',
        ...columns.map((row) => row[k + 1]),
      ]),
    ]),
    'NAME.lakes': lines([[sites.length], ...sites], ' '),
    'NAME.species': lines([[names.length], ...names.map((name) => [name])]),
    'NAME.ts.counts': lines(
      taxa.slice(1).map((row) => percentages(row.slice(1))),
      ' ',
    ),
    'NAME.core.counts': lines(
      [[columns.length], ...columns.map(([name, ...row]) => [name, ...percentages(row)])],
      ' ',
    ),
    'lakes.ts': blocksOf('docs/model-files.md', 'ts')[0],
    'lakes.json': blocksOf('docs/model-files.md', 'json')[0],
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
}
