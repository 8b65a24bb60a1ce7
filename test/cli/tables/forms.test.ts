import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../harness.js';
import { CLEAN, FORMS, saved, understand } from './saving.js';

const byName = ([header, ...rows]) =>
  Object.fromEntries(
    rows.map(([name, ...cells]) => [
      name,
      Object.fromEntries(cells.map((cell, j) => [header[j + 1], Number(cell)])),
    ]),
  );
const column = (rows, name) =>
  Object.fromEntries(Object.entries(byName(rows)).map(([sample, values]) => [sample, values[name]]));

const EXPECTED = {
  taxa: byName(CLEAN.taxa),
  env: [column(CLEAN.env, 'pH'), column(CLEAN.env, 'T')],
  core: byName(CLEAN.core),
  ages: column(CLEAN.ages, 'age'),
  chronologies: Object.values(byName(CLEAN.chronologies)).sort((a, b) => a.top - b.top),
};
const INPUTS = Object.keys(CLEAN);
const read = (files, flags) => understand(scratchFolder(), files, flags);

it('says nothing about clean files', async () => {
  expect(await read({})).toEqual({ numbers: EXPECTED, messages: '' });
});

it.each(Object.values(FORMS).flatMap(Object.entries))('gives the clean numbers for %s', async (_, form) => {
  const files = Object.fromEntries(INPUTS.map((input) => [input, saved(input, [form])]));
  expect((await read(files)).numbers).toEqual(EXPECTED);
});

it('gives the clean numbers for many forms at once, in each file its own', async () => {
  const folder = scratchFolder();
  const groups = Object.values(FORMS);
  const picks = fc.tuple(
    ...groups.map((group) => fc.option(fc.constantFrom(...Object.keys(group)), { freq: 3 })),
  );
  await fc.assert(
    fc.asyncProperty(fc.record(Object.fromEntries(INPUTS.map((input) => [input, picks]))), async (chosen) => {
      const formsOf = (input) => chosen[input].flatMap((name, g) => (name ? [groups[g][name]] : []));
      const files = Object.fromEntries(INPUTS.map((input) => [input, saved(input, formsOf(input))]));
      expect((await understand(folder, files)).numbers).toEqual(EXPECTED);
    }),
    { seed: 1, numRuns: process.env.VARVE_LONG ? 3000 : 100 },
  );
}, 300_000);

describe('an ambiguous file', () => {
  const aimed = (input, value) => [{ input, value }];
  const core = (text) => `${text}\nmid a;4;0\ns3;9;2\nbase;1;30`;
  const ages = (heading, ...values) =>
    `sample,${heading}\n${['top', 'mid a', 's3', 'base'].map((name, i) => `${name},${values[i]}`).join('\n')}`;
  const top = ({ core }) => core.top.Alnus;
  const base = ({ ages }) => ages.base;

  // prettier-ignore
  it.each([
    [{ core: core('sample;Alnus;Betula\ntop;1.234;5') }, /row 2 .*column 2 .*'1.234' may have three decimals or be 1234.*--decimal core=point/, { decimal: aimed('core', ',') }, top, 1234],
    [{ core: core('sample;Alnus;Betula\ntop;1,234;5') }, /--decimal core=comma/, { decimal: aimed('core', ',') }, top, 1.234],
    [{ core: core('sample;Alnus;Betula\ntop;"1,234";5').replaceAll(';', ',') }, /--decimal core=point/, { decimal: aimed('core', '.') }, top, 1234],
    [{ core: core('sample;Alnus;Betula\ntop;1,5;2.5') }, /has a decimal comma, but '2.5' has a decimal point/, { decimal: aimed('core', ',') }, top, 1.5],
    [{ core: core('sample;Alnus;Betula\ntop;NA;5') }, /absent, or that it was not counted. Add --missing 'NA'/, { missing: aimed('core', 'NA') }, top, 0],
    [{ ages: ages('age', 0, 1.5, 4, 9) }, /--age-unit years or --age-unit ka/, { ageUnit: 'ka' }, base, 9000],
    [{ ages: ages('age', 2001, 1950, 1800, 1500) }, /--age-unit years or --age-unit ad/, { ageUnit: 'ad' }, base, 450],
    [{ ages: ages('Year', 2001, 1950, 1800, 1500) }, /--age-unit ad or --age-unit years/, { ageUnit: 'ad' }, base, 450],
    [{ ages: ages('age_BP,age_AD', '0,1950', '1,1949', '2,1948', '3,1947') }, /several columns hold ages.*--skip/, { skip: aimed('ages', 'age_BP') }, base, 3],
    [{ chronologies: '0,1,2,3\n0,2,3,4' }, /--header chronologies=0/, { header: aimed('chronologies', 0) }, ({ chronologies }) => chronologies[0].base, 3000],
    [{ env: saved('env').toString().replace(',12\n', ',999\n') }, /999 looks like a code.*--missing 999/, { missing: aimed('env', '999') }, ({ env }) => Object.keys(env[1]).length, 4],
    [{ core: 'sample,taxon,count,percent\ntop,Alnus,3,100\nmid a,Alnus,1,100\ns3,Alnus,1,100\nbase,Alnus,1,100' }, /'count', 'percent' may each.*--skip core=NAME/, { skip: aimed('core', 'percent') }, top, 3],
  ])('stops, and the flag that it names settles it (%#)', async (files, message, flags, pick, expected) => {
    await expect(read(files)).rejects.toThrow(message);
    expect(pick((await read(files, flags)).numbers)).toBe(expected);
  });

  it('asks which way the samples run if both ways fit', async () => {
    const files = { taxa: ',1,2,3\n1,5,6,7\n2,8,9,10\n3,1,2,4', env: 'sample,pH,T\n1,4,1\n2,5,2\n3,6,3' };
    await expect(read(files)).rejects.toThrow('Add --layout taxa=rows or --layout taxa=columns');
    const { numbers } = await read(files, { layout: aimed('taxa', 'columns') });
    expect(numbers.taxa[1]).toEqual({ 1: 5, 2: 8, 3: 1 });
  });
});

it.each([
  [
    'decimal commas that split their cells',
    { env: 'Tarn,pH,T\nlake2,4,5,1\nlake3,6,1,3' },
    /row 2, column 4: the row has 4 cells/,
  ],
  [
    'a turned table',
    { core: 'taxon,top,base\nAlnus,1,2\nBetula,3,-4' },
    /row 3 \('Betula'\), column 3 \('base'\): the abundance -4/,
  ],
  [
    'the long form',
    { core: 'sample,taxon,count\ntop,Alnus,1\ntop,Betula,x1' },
    /row 3 \('top'\), column 3 \('Betula'\)/,
  ],
  [
    'a pair given twice',
    { core: 'sample,taxon,count\ntop,Alnus,1\ntop,alnus,2' },
    /row 3 .*row 2 also gives/,
  ],
  [
    'a table with strays',
    { core: 'sample,depth,,Alnus\ntop,1,,5x' },
    /row 2 \('top'\), column 4 \('Alnus'\)/,
  ],
  ['radiocarbon years', { ages: 'sample,age_14C\ntop,1' }, /holds ages in calendar years/],
])('points at the cell of the file for %s', (_, files, message) =>
  expect(read(files)).rejects.toThrow(message),
);

it('reports what it leaves out, and keeps it if asked', async () => {
  const taxa = CLEAN.taxa
    .map((row, i) =>
      [
        ...row,
        ...(i === 0
          ? ['TLP', 'pH', 'Lycopodium spike', 'AgeBP']
          : [row.slice(1).reduce((a, b) => a + Number(b), 0), 5, 100, 0]),
      ].join(),
    )
    .join('\n');
  const { numbers, messages } = await read({ taxa });
  expect(numbers).toEqual(EXPECTED);
  expect(messages).toContain(
    "left out 'TLP' (the sum of the others); 'pH' (a variable); 'Lycopodium spike' (a spike or charcoal); 'AgeBP' (an age)",
  );
  expect((await read({ taxa }, { keep: [{ value: 'agebp' }] })).numbers.taxa.lake2.AgeBP).toBe(0);
});

it("keeps to tabs under a title and R's short header, where spaces also give even rows", async () => {
  const forms = [
    FORMS.layout["R's short header"],
    FORMS.title['details of the export'],
    FORMS.delimiter.tabs,
  ];
  expect((await read({ chronologies: saved('chronologies', forms) })).numbers).toEqual(EXPECTED);
});

it('takes no header under a title for a row of units', async () => {
  const around = [FORMS.padding['empty columns'], FORMS.title['details of the export']];
  const taxa = saved('taxa', [FORMS.layout['long form'], ...around]);
  const ages = saved('ages', [FORMS.units['Year AD'], ...around]);
  expect((await read({ taxa, ages })).numbers).toEqual(EXPECTED);
});

it('takes the unit of ages from a row under the header', async () => {
  const ages = 'sample,depth,age\n,cm,ka\ntop,0.5,-0.04\nmid a,10,0.3505\ns3,20,1.2\nbase,35,9';
  expect((await read({ ages })).numbers).toEqual(EXPECTED);
});

it.each(['', 'NA', 'n/a', '-999', '-9999.0', '-99.9', '#N/A'])(
  'takes %j in the environment as missing, for that variable alone',
  async (code) => {
    const { numbers, messages } = await read({
      env: saved('env').toString().replace('lake2,4.5', `lake2,${code}`),
    });
    const { lake2, ...others } = EXPECTED.env[0];
    expect([lake2, numbers.env]).toEqual([4.5, [others, EXPECTED.env[1]]]);
    expect(messages).toBe(
      "warning: env.csv: 'pH' is missing at 1 site ('lake2'), which is left out for that variable.",
    );
  },
);
