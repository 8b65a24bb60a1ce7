import { describe, expect, it } from 'vitest';
import { recogniseFormat } from '../../../cli/io/formats/index.js';
import { ageColumn } from '../../../cli/io/formats/scales.js';
import {
  CORNELL,
  lines,
  NEOTOMA,
  neotomaEntry,
  NOAA,
  PANGAEA,
  read,
  SHEET,
  sheetOf,
  TILIA,
  workbook,
  worksheet,
  zip,
} from './samples.js';

const reasons = ({ leftOut }) => Object.fromEntries(leftOut.map(({ name, reason }) => [name, reason]));

describe('recognising a format', () => {
  it.each([
    ['Tilia', TILIA],
    ['Neotoma JSON', NEOTOMA],
    ['PANGAEA', PANGAEA],
    ['NOAA text', NOAA],
    ['Cornell condensed', CORNELL],
  ])('knows %s in any encoding and with any line end', (name, text) => {
    const wide = () => Buffer.from(`\uFEFF${text}`, 'utf16le');
    const forms = [
      text,
      `\uFEFF${text}`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      wide(),
      wide().swap16(),
      wide().subarray(2),
    ];
    expect(forms.map((form) => recogniseFormat(Buffer.from(form))?.name)).toEqual(forms.map(() => name));
  });

  it.each([
    'a,b\n1,2',
    '"a","b"\n1,2',
    'PK,b\n1,2',
    'Tilia 1.5,b\n1,2',
    '<script>,b\n1,2',
    '# From NOAA Paleoclimatology\na,b',
  ])('leaves %j to the reader of text', (text) => expect(recogniseFormat(Buffer.from(text))).toBeUndefined());

  it.each([
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel workbook.*Save it as .xlsx/],
    [zip({ 'content.xml': '<a/>' }), /OpenDocument.*save the table as .xlsx or CSV/],
    ['<!DOCTYPE html><html></html>', /a web page/],
    ['{"n": 2}', /not a Neotoma download/],
  ])('says what to do with a file that it cannot read (%#)', (content, message) =>
    expect(read(content)).rejects.toThrow(message),
  );
});

describe('Excel', () => {
  it.each([{}, { stored: true }, { zip64: true }])(
    'gives cells as they are meant, packed as %j',
    async (options) => {
      const contents = await read(workbook({ Counts: SHEET }, options));
      expect(lines(contents)).toEqual([
        '|Pinus & Picea||00.3',
        '2.3|2024-01-02|7|4',
        '#DIV/0!|#NOT-CALCULATED!|TRUE|',
      ]);
      expect(contents.rows.map(({ number }) => number)).toEqual([2, 5, 6]);
    },
  );

  it('asks which sheet, unless the others are empty or hidden', async () => {
    const two = workbook({ Counts: sheetOf([[1]]), Chemistry: sheetOf([[2]]) });
    await expect(read(two)).rejects.toThrow("2 sheets: 'Counts', 'Chemistry'. Choose one with --sheet");
    await expect(read(two, { sheet: '3' })).rejects.toThrow("'3' is none of its sheets");
    for (const sheet of ['Chemistry', 'chemistry', '2'])
      expect(lines(await read(two, { sheet }))).toEqual(['2']);
    const one = workbook({ Empty: worksheet(''), '.Hidden': sheetOf([[1]]), Counts: sheetOf([[3]]) });
    expect(await read(one)).toMatchObject({ sheet: 'Counts', rows: [{ cells: ['3'] }] });
  });

  it('notices a changed byte', async () => {
    const bytes = workbook({ Counts: sheetOf([[1234]]) }, { stored: true });
    bytes.write('9', bytes.indexOf('1234'));
    await expect(read(bytes)).rejects.toThrow('a checksum is wrong');
  });

  it('reads a sheet that comes in many pieces', async () => {
    const table = Array.from({ length: 3000 }, (_, i) => [
      `Żabińskie ${i} > é`,
      i,
      i / 7,
      0,
      1,
      2,
      3,
      4,
      5,
      6,
    ]);
    expect(lines(await read(workbook({ Counts: sheetOf(table) })))).toEqual(
      table.map((row) => row.join('|')),
    );
  });
});

describe('Cornell condensed', () => {
  it('follows the Fortran format, with its implied decimals', async () => {
    const contents = await read(CORNELL);
    expect(lines(contents)).toEqual(['sample|cold|warm', 'top|3|1.5', 'bottom|0|2']);
    expect(reasons(contents)).toEqual({ Total: 'a sum' });
  });

  it.each([
    [' 0\n', '', /row 7: 'co' from column 1/],
    [/ 0\n[^]*/, '', /may be cut short/],
    [' 1  3  4.5', ' 1  2  4.5', /row 5: sample 1 has taxon 2 twice/],
    [' 1  1  3.0  2   15', ' 1  1  3.0  2    15', /row 4: it is longer than the format/],
    ['top     unused  bottom\n', '', /need 1 and 1 rows, and there are 1/],
    ['2(I3,F5.1)', '4F5.1', /not the format of a Cornell condensed file/],
  ])('refuses %j changed to %j', (from, to, message) =>
    expect(read(CORNELL.replace(from, to))).rejects.toThrow(message),
  );
});

describe('Tilia', () => {
  it('asks which chronology, if ages are needed', async () => {
    await expect(read(TILIA)).rejects.toThrow(
      /'Linear', 'Varves'. Choose one with --chronology.*default is 'Varves'/,
    );
    expect(lines(await read(TILIA, { agesOptional: true }))[0]).toBe('sample|depth_cm|cold|warm');
    expect((await read(TILIA, { chronology: '1' })).radiocarbon).toBe(true);
    expect((await read(TILIA, { chronology: '2' })).radiocarbon).toBeFalsy();
  });

  it('keeps depths, ages and taxa, and says what else there was', async () => {
    const contents = await read(TILIA, { chronology: 'varves' });
    expect(lines(contents)).toEqual(['sample|depth_cm|age_AD|cold|warm', '5|5|1900|3|', '10|10|1800|1|2']);
    expect(reasons(contents)).toEqual({
      'cold (stomate)': 'stomata among pollen',
      'cold (redeposited)': 'reworked',
      Lycopodium: 'a laboratory measurement',
      Charcoal: 'charcoal',
      'Trees, SUM(A)': 'a sum',
      15: 'a sample with no counts',
    });
  });

  it('keeps what is asked for, by name or by group', async () => {
    const contents = await read(TILIA, { agesOptional: true, keep: ['lycopodium', 'CHAR'] });
    expect(lines(contents)[0]).toBe('sample|depth_cm|cold|warm|Lycopodium|Charcoal');
  });
});

describe('Neotoma', () => {
  const table = ['sample|depth_cm|age_BP|cold|warm', '5|5|-20|3|', '10|10|200|1|2'];

  it.each([NEOTOMA, JSON.stringify(NEOTOMA), JSON.stringify([neotomaEntry(1)], null, 2)])(
    'reads form %#',
    async (text) => {
      const contents = await read(text);
      expect(lines(contents)).toEqual(table);
      expect(contents).toMatchObject({ leftOut: [{ name: 'Eucalyptus' }], notes: [] });
    },
  );

  it('asks which dataset', async () => {
    const text = JSON.stringify({ data: [neotomaEntry(11), neotomaEntry(12)] });
    await expect(read(text)).rejects.toThrow("2 datasets: '11', '12'. Choose one with --sheet");
    expect((await read(text, { sheet: '12' })).sheet).toBe('12');
  });
});

describe('PANGAEA', () => {
  it('gives taxa their full names, and leaves out sums and other units', async () => {
    const contents = await read(PANGAEA);
    expect(lines(contents)).toEqual([
      'sample|depth_m|age_ka|cold|warm',
      '0.05|0.05|0.1|3|',
      '0.10|0.10|0.2|1|2',
    ]);
    expect(Object.keys(reasons(contents))).toEqual(['both', 'cold (%)', 'Temperature, water']);
  });

  it('reads a download that a spreadsheet program has saved again', async () => {
    const saved = PANGAEA.replace(/[^\t\n]+/g, '"$&"').replaceAll('\n', '\t\t\r\n');
    expect(await read(saved)).toEqual(await read(PANGAEA));
  });

  it('keeps a lumped taxon whose parts are not there', async () =>
    expect(lines(await read(PANGAEA.replace('cold and warm', 'two others')))[0]).toMatch(/both$/));

  it('asks which core, but names surface samples by their events', async () => {
    const cores = `${PANGAEA}B\t0.05\t0.1\t7\t0\t7\t100\t1\n`;
    await expect(read(cores)).rejects.toThrow("2 cores: 'A', 'B'");
    expect(lines(await read(cores, { sheet: 'B' })).slice(1)).toEqual(['B|0.05|0.1|7|0']);
    const surface = await read(PANGAEA.replace('A\t0.10', 'B\t0.10'), { measurements: true });
    expect(lines(surface).slice(1)).toEqual(['A|0.05|0.1|3||3|100|8.5', 'B|0.10|0.2|1|2|3|33.3|']);
  });

  it('refuses a download that was cut short, and columns that were moved', async () => {
    await expect(read(PANGAEA.slice(0, -10))).rejects.toThrow('the file ends within this row');
    await expect(read(PANGAEA.replace('c. [#]\tw. [#]', 'w. [#]\tc. [#]'))).rejects.toThrow(
      'not those that its description lists',
    );
  });
});

describe('NOAA', () => {
  it('reads the table under the description', async () => {
    const contents = await read(NOAA);
    expect(lines(contents)).toEqual(['sample|depth_cm|age_BP|cold|warm', '5|5|100|3|0', '10|10|200|1|2']);
    expect(Object.keys(reasons(contents))).toEqual(['age_err', 'temp']);
  });

  it('never gives a missing value as a number or as zero', async () =>
    expect(lines(await read(NOAA, { measurements: true }))[1]).toBe('5|5|100|10|3|0|NA'));
});

it.each([
  ['Calendar years BP', 'age_BP', '2'],
  ['calendar kiloyear before present', 'age_ka', '2'],
  ['age calkaBP', 'age_ka', '2'],
  ['year Common Era', 'age_AD', '2'],
  ['Ma', 'age_ka', '2000'],
  ['ka b2k', 'age_ka', '1.95'],
  ['years', 'age', '2'],
])('takes an age of 2 %s for %s', (unit, name, value) =>
  expect(ageColumn({ name: 'age', unit, values: ['2'] })).toMatchObject({ name, values: [value] }),
);
