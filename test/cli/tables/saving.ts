// Simulated tables, the ways in which people save them, and what a run would make of the files.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { readAges, readCore, readTraining } from '../../../cli/commands/job/inputs.js';
import { tableReader } from '../../../cli/commands/job/table-reader.js';
import { toChronologies } from '../../../cli/io/chronologies.js';
import { toDating } from '../../../cli/io/dates.js';

const grid = (text) => text.split('\n').map((line) => line.split(','));

export const CLEAN = {
  taxa: grid(
    'sample,Betula,Pinus sylvestris,Alnus,Picea–type\nJärvi 1,120,33.5,0,1250\nlake2,0,210.5,4,7\nlake3,12.25,1,40,0\n00.4,3,2,90,1500\nlake5,50,20,30,2',
  ),
  env: grid('sample,pH,T\nlake2,4.5,-1.25\nJärvi 1,5.125,0\nlake3,6,3\n00.4,7.25,8.5\nlake5,5,12'),
  core: grid('sample,Alnus,Betula,Pinus sylvestris\ntop,0,10.5,3\nmid a,4,0,17\ns3,9,2,0\nbase,1,30,2.25'),
  ages: grid('sample,depth,age\ntop,0.5,-40\nmid a,10,350.5\ns3,20,1200\nbase,35,9000'),
  chronologies: grid(
    'draw,top,mid a,s3,base\n1,-40,300.5,1100,8000\n2,-30,400,1300.25,9500\n3,-45,350,1250,9100',
  ),
};

const body = (rows, change) =>
  rows.map((row, i) => (i === 0 ? row : row.map((cell, j) => (j === 0 ? cell : change(cell)))));
const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
const isCounts = (input) => input === 'taxa' || input === 'core';
const added = (rows, heading, cell) =>
  rows.map((row, i) => [row[0], i === 0 ? heading : cell(row, i), ...row.slice(1)]);
const sumOf = (row) => String(row.slice(1).reduce((sum, cell) => sum + Number(cell), 0));

const LONG_HEADERS = {
  taxa: ['sample', 'taxon', 'count'],
  core: ['Sample', 'Species', 'Abundance'],
  env: ['sample', 'variable', 'value'],
  ages: ['sample', 'variable', 'value'],
  chronologies: ['draw', 'sample', 'age'],
};

/** In the order in which they apply; a file has at most one of each group. Each changes `rows`, or a setting. */
export const FORMS = {
  names: {
    'other case and spacing': ({ rows, input }) => {
      const loud = (name) => name.toUpperCase().replace(' ', '  ');
      if (input === 'taxa' || input === 'ages')
        return { rows: rows.map(([name, ...rest]) => [loud(name), ...rest]) };
      return { rows: [rows[0].map(loud), ...rows.slice(1)] };
    },
  },
  units: Object.fromEntries(
    Object.entries({
      'Age (ka)': (age) => age / 1000,
      'Year AD': (age) => 1950 - age,
      'cal yr BP': (age) => age,
      age_b2k: (age) => age + 50,
    }).map(([heading, convert]) => [
      heading,
      ({ rows, input }) =>
        input === 'ages' && {
          rows: rows.map((row, i) => row.with(2, i === 0 ? heading : String(convert(Number(row[2]))))),
        },
    ]),
  ),
  strays: {
    'sums, depths and notes': ({ rows, input }) =>
      isCounts(input) && {
        rows: added(
          added(added(rows, 'Pollen sum', sumOf), 'Depth (cm)', (_, i) => `${i}.5`),
          'What we saw',
          (_, i) => (i % 2 ? 'clay, grey' : ''),
        ),
      },
    'a row of totals': ({ rows, input }) =>
      input !== 'chronologies' && { rows: [...rows, ['Total', ...rows[0].slice(1).map(() => '77')]] },
  },
  zeros: {
    'blanks for zero': ({ rows, input }) =>
      isCounts(input) && { rows: body(rows, (cell) => (cell === '0' ? '' : cell)) },
  },
  numbers: {
    'decimal commas': ({ rows }) => ({ rows: body(rows, (cell) => cell.replace('.', ',')) }),
    'commas between thousands': ({ rows }) => ({
      rows: body(rows, (cell) => cell.replace(/^(\d)(\d{3})\b/, '$1,$2')),
    }),
    'points between thousands': ({ rows }) => ({
      rows: body(rows, (cell) => cell.replace('.', ',').replace(/^(\d)(\d{3})\b/, '$1.$2')),
    }),
  },
  layout: {
    'turned over': ({ rows }) => ({ rows: transposed(rows) }),
    'turned over, with no first heading': ({ rows }) => ({
      rows: transposed(rows.with(0, rows[0].with(0, ''))),
    }),
    'long form': ({ rows: [header, ...rows], input }) =>
      !header.includes('What we saw') && {
        rows: [
          LONG_HEADERS[input],
          ...rows.flatMap((row) => row.slice(1).map((cell, j) => [row[0], header[j + 1], cell])),
        ],
      },
    'rows in reverse': ({ rows: [header, ...rows] }) => ({ rows: [header, ...rows.toReversed()] }),
    'columns in reverse': ({ rows, input }) =>
      input !== 'chronologies' && { rows: rows.map((row) => row.toReversed()) },
    "R's short header": ({ rows }) => ({ rows: rows.with(0, rows[0].slice(1)), ragged: true }),
    "R's row numbers": ({ rows, input }) =>
      input !== 'chronologies' && { rows: rows.map((row, i) => [i === 0 ? '' : String(i), ...row]) },
  },
  padding: {
    'empty columns': ({ rows, ragged }) =>
      !ragged && { rows: rows.map(([name, ...rest]) => ['', name, '', ...rest]) },
    'trailing separators': ({ rows, ragged }) => !ragged && { rows: rows.map((row) => [...row, '', '']) },
    'empty rows': ({ rows }) => ({
      rows: [[], ...rows.slice(0, 2), rows[1].map(() => ''), ...rows.slice(2), [], []],
    }),
  },
  title: {
    'a title': ({ rows }) => ({ rows: [['Simulated lakes of 2020'], [], ...rows] }),
    "a spreadsheet's title": ({ rows }) => ({
      rows: [['Lakes, simulated', ...rows.at(-3).slice(1).fill('')], ...rows],
    }),
    'details of the export': ({ rows }) => ({
      rows: [['Exported', '2020-01-02'], ['Version', '2'], [], ...rows],
    }),
  },
  delimiter: Object.fromEntries(
    Object.entries({ semicolons: ';', tabs: '\t', spaces: '  ' }).map(([name, delimiter]) => [
      name,
      () => ({ delimiter }),
    ]),
  ),
  lineEnd: { CRLF: () => ({ lineEnd: '\r\n' }), CR: () => ({ lineEnd: '\r' }) },
  encoding: Object.fromEntries(
    ['utf-8 marked', 'utf-16le', 'utf-16le marked', 'utf-16be', 'utf-16be marked', 'windows-1252'].map(
      (encoding) => [encoding, () => ({ encoding })],
    ),
  ),
};

export function saved(input, forms = []) {
  const start = { input, rows: CLEAN[input], delimiter: ',', lineEnd: '\n', encoding: 'utf-8' };
  const { rows, delimiter, lineEnd, encoding } = forms.reduce(
    (file, form) => ({ ...file, ...form(file) }),
    start,
  );
  const spaced = delimiter === '  ';
  const write = (cell) => (cell.includes(delimiter[0]) || (spaced && cell === '') ? `"${cell}"` : cell);
  const text = rows.map((row) => row.map(write).join(delimiter) + lineEnd).join('');
  return iconv.encode(text, encoding.split(' ')[0], { addBOM: encoding.endsWith('marked') });
}

/** The numbers by name, so that no order counts, and the messages. */
export async function understand(folder, files, flags = {}) {
  const path = (input) => join(folder, `${input}.csv`);
  for (const input of Object.keys(CLEAN)) writeFileSync(path(input), files[input] ?? saved(input));
  const messages = [];
  const tell = (kind, text) => messages.push(`${kind}: ${text.replaceAll(join(folder, '/'), '')}`);
  const job = { tell, read: tableReader(flags, tell) };
  const { sets } = await readTraining(job, { taxa: path('taxa'), env: path('env'), variable: ['pH', 'T'] });
  const { table, core } = await readCore(job, 'core', path('core'), sets[0], ['pH', 'T']);
  const dating = toDating(await readAges(job, 'ages', path('ages'), table), table, flags.ageUnit);
  const ensemble = toChronologies(
    await job.read('chronologies', path('chronologies'), { samples: core.samples }),
    table,
  );
  const named = (names, values) => Object.fromEntries(names.map((name, i) => [name, values[i]]));
  const counts = ({ samples, taxa, rows }) =>
    named(
      samples,
      rows.map((row) => named(taxa, row)),
    );
  const numbers = {
    taxa: counts(sets[0]),
    env: sets.map(({ samples, environment }) => named(samples, environment)),
    core: counts(core),
    ages: named(core.samples, dating.chronologies[0]),
    chronologies: ensemble.chronologies
      .map((ages) => named(core.samples, ages))
      .sort((a, b) => a.top - b.top),
  };
  return { numbers, messages: messages.join('\n') };
}
