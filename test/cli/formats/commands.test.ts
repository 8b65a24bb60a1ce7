import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readTable } from '../../../cli/io/read-table.js';
import { toAssemblages } from '../../../cli/io/assemblages.js';
import { describeShared, readAssemblages, sharedPath } from '../../shared.js';
import { readCsv, resultsIn, scratchFolder, varve } from '../harness.js';
import { NEOTOMA, NOAA, PANGAEA, sheetOf, TILIA, workbook } from './samples.js';

const TAXA = [
  ['sample', 'cold', 'warm'],
  ['a', 9, 1],
  ['b', 6, 3],
  ['c', 5, 5],
  ['d', 3, 8],
  ['e', 1, 9],
];
const ENV = [
  ['sample', 'T'],
  ['a', 2],
  ['b', 5],
  ['c', 5.5],
  ['d', 8],
  ['e', 11],
];
const csv = (table) => table.map((row) => row.join()).join('\n');

async function reconstruct(files, ...flags) {
  const folder = scratchFolder();
  const inputs = Object.entries({ taxa: csv(TAXA), env: csv(ENV), ...files }).flatMap(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return [`--${name}`, join(folder, name)];
  });
  const out = join(folder, 'out');
  const result = await varve(
    'reconstruct',
    '--model',
    'wa',
    '--variable',
    'T',
    '--out',
    out,
    ...inputs,
    ...flags,
  );
  return { ...result, out, rows: () => readCsv(join(out, 'reconstruction.csv')) };
}

const CORE = 'sample,cold,warm\n5,3,0\n10,1,2\n';

it('takes the taxa and the environment from two sheets of a workbook', async () => {
  const book = workbook({ Counts: sheetOf([['Simulated lakes'], [], ...TAXA]), Climate: sheetOf(ENV) });
  const files = { taxa: book, env: book, core: CORE };
  expect(await reconstruct(files)).toMatchObject({ code: 2, stderr: expect.stringContaining('--sheet') });
  const run = await reconstruct(files, '--sheet', 'taxa=Counts', '--sheet', 'env=Climate');
  expect(resultsIn(run.out)).toEqual(resultsIn((await reconstruct({ core: CORE })).out));
});

it.each([
  ['Tilia', TILIA, { depth_cm: '10', age_AD: '1800' }],
  ['Neotoma', NEOTOMA, { depth_cm: '10', age_BP: '200' }],
  ['PANGAEA', PANGAEA, { depth_m: '0.1', age_ka: '0.2' }],
  ['NOAA', NOAA, { depth_cm: '10', age_BP: '200' }],
])('reconstructs a core in %s as its CSV, with its depths and ages', async (name, core, scales) => {
  const run = await reconstruct({ core }, ...(name === 'Tilia' ? ['--chronology', 'Varves'] : []));
  const means = ({ rows }) => rows().map(({ mean }) => mean);
  expect(means(run)).toEqual(means(await reconstruct({ core: CORE })));
  expect(run.rows()[1]).toMatchObject(scales);
});

it('asks for a chronology, unless the ages are given apart', async () => {
  expect(await reconstruct({ core: TILIA })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--chronology'),
  });
  expect((await reconstruct({ core: TILIA, ages: 'sample,age_BP\n5,1\n10,2' })).code).toBe(0);
});

it('takes the environment from a download, where a missing value is not zero', async () => {
  const rows = [...ENV.slice(1), ['f', -999]].map((row) => row.join('\t')).join('\n');
  const env = `#\n# NOAA Paleoclimatology Program\n## T\ttemperature,,,degrees C,,,,,N\n# Missing Values: -999\nsample\tT\n${rows}\n`;
  const run = await reconstruct({ taxa: csv([...TAXA, ['f', 4, 4]]), env, core: CORE });
  expect(run.rows()).toEqual((await reconstruct({ core: CORE })).rows());
});

describeShared('real files', () => {
  const tableOf = (file, choices) => readTable(sharedPath(`data/formats/${file}`), { kind: 'core', choices });
  const sum = (values) => values.reduce((a, b) => a + b, 0);

  // From Python's csv, json and xml.etree, and openpyxl. The second sum weighs each sample by its place.
  it.each([
    ['LochChon.xlsx', { sheet: 'Diatoms' }, [31, 157], [3100, 49600], ['2018']],
    ['MD95-2042_Foram.tab', {}, [235, 31], [96302, 11401610], ['17.700', '']],
    ['V28-25_plank_foram.tab', {}, [43, 42], [11797, 216311], ['4.00']],
    ['zabinskie2015chir.txt', {}, [89, 50], [3143, 146908], ['1896.0']],
    ['neotoma-dataset-1001.json', {}, [84, 90], [29419, 1080902], ['528', '9944']],
    ['crystal.tlx', { chronology: 'Umbanhower' }, [23, 14], [4574, 54849], ['185', '2014']],
    ['crystal.tlx', { chronology: 'Bacon' }, [23, 14], [4574, 54849], ['185', '1815']],
  ])('reads %s with %j', async (file, choices, size, sums, lastScales) => {
    const table = await tableOf(file, choices);
    const { samples, taxa, rows } = toAssemblages(table, []);
    expect([samples.length, taxa.length]).toEqual(size);
    expect(sum(rows.map(sum))).toBeCloseTo(sums[0], 6);
    expect(sum(rows.map((row, i) => (i + 1) * sum(row)))).toBeCloseTo(sums[1], 6);
    expect(table.ages.rows.at(-1).cells.slice(1)).toEqual(lastScales);
  });

  it('finds in the Cornell file the values of the same core as CSV', async () => {
    const { samples, taxa, rows } = toAssemblages(await tableOf('RLGHLongCore.cep', {}), []);
    const expected = readAssemblages('data/swap/core-long.csv');
    expect({ samples, taxa, rows: rows.map((row) => [...row]) }).toEqual({
      ...expected,
      samples: expected.samples.map((sample) => `r_${sample}`),
    });
  });
});
