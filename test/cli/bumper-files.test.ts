import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fraction, free, scientific } from '../../cli/io/bumper/fortran-numbers.js';
import { parseBumper } from '../../cli/io/bumper/input.js';
import { InputError } from '../../dsl/index.js';
import { alignTaxa } from '../../models/index.js';
import { describeShared, readAssemblages, readRecords, readTraining } from '../shared.js';
import { readCsv, scratchFolder, varve } from './harness.js';

// Made up.
const SET = {
  lakes: '4\na 2\nb 4.5\nc 6\nd 8\n',
  species: '3\ncold\nmild\nwarm\n',
  counts: '99.9 0 0\n60 40 0\n0 30.2 69.8\n0 2 98\n',
  core: '2\n00.3 70.1 29.9 0\n1e2 0 10 90\n',
};
const ENDINGS = { lakes: 'lakes', species: 'species', counts: 'ts.counts', core: 'core.counts' };

function parse(changes = {}) {
  const warnings = [];
  const texts = Object.entries({ ...SET, ...changes }).map(([file, text]) => [file, { file, text }]);
  const parsed = parseBumper(Object.fromEntries(texts), (message) => warnings.push(message));
  const cells = (rows) => rows.map((row) => row.cells);
  const { taxa, lakes, counts, core } = parsed;
  return { taxa, lakes: cells(lakes), counts: cells(counts), core: cells(core), warnings };
}

async function run(command, changes = {}, ...flags) {
  const folder = scratchFolder();
  for (const [part, text] of Object.entries({ ...SET, ...changes }))
    writeFileSync(join(folder, `set.${ENDINGS[part]}`), text);
  const out = join(folder, 'out');
  const result = await varve(command, '--bumper', join(folder, 'set'), '--out', out, ...flags);
  const text = (name) => readFileSync(join(out, name), 'utf8');
  const lines = (name) => text(name).split('\n').slice(0, -1);
  return { ...result, out, text, lines, words: (name) => lines(name).map((line) => line.trim().split(/ +/)) };
}

describe("the BUMPER program's input", () => {
  it.each([
    ['commas, tabs and CR LF', { counts: '99.9,0,0,\r\n60\t40\t0\r\n\r\n0 , 30.2 ,69.8\r\n,2,98,,' }],
    ['repeats and exponents', { counts: '9.99D1 2*0\n6e1 40. 0\n0 30.2 69.8\n1*0 2 98\n' }],
    ['rows over several lines', { core: '2\n00.3\n70.1 29.9\n0\n1e2 0\n10 90\n' }],
    [
      'quotes, padding and a remark',
      { lakes: '4 lakes\n\'a\' 2\n"b",4.5,,\nc 6\nd 8', species: '3,,\ncold,,\nmild\nwarm' },
    ],
  ])('may have %s', (_, changes) => expect(parse(changes)).toEqual(parse()));

  it.each([
    [{ lakes: 'a 2\nb 4\n' }, /lakes, line 1: 'a 2' is no number of sites/],
    [{ lakes: SET.lakes.replace('4\n', '5\n') }, /gives 5 sites, but it holds 4/],
    [
      { lakes: SET.lakes.replace('b 4.5', 'Lake 2 4.5') },
      /line 3: 'Lake 2 4.5' is not one name and one number/,
    ],
    [{ lakes: SET.lakes.replace('4.5', '4,5') }, /line 3.*decimal mark as a point/],
    [{ counts: SET.counts.replace('60 40 0', '60 40') }, /line 2: the row .* has 2 values for 3 taxa/],
    [{ counts: SET.counts.replace('60 40 0', '1 60 40 0') }, /line 2: .* too many values/],
    [{ counts: SET.counts.replace('60 40 0', '99999999999*0') }, /line 2: .* too many values/],
    [{ counts: SET.counts.replace('40', '-40') }, /line 2: '-40' stands where the percentage of 'mild'/],
    [{ counts: `${SET.counts}1 2 3\n` }, /more than 4 rows of 3 values for the 4 sites/],
    [{ core: '' }, /core is empty.*may be 0/],
    [{ core: '1 0 10 90\n' }, /is no number of samples/],
    [{ core: '1\n70 30 0\n' }, /has 2 values for 3 taxa. Give one name/],
  ])('refuses %j', (changes, message) => expect(() => parse(changes)).toThrow(message));

  it('keeps repeated names apart, and says what a low count leaves out', () => {
    const { taxa, core, warnings } = parse({ species: '3\nx\nx\nx_2\n', core: SET.core.replace('2', '1') });
    expect([taxa, core.length]).toEqual([['x', 'x_3', 'x_2'], 1]);
    expect(warnings).toEqual([
      expect.stringMatching(/repeats 1 name/),
      expect.stringMatching(/goes on at line 3/),
    ]);
  });

  it('gives a whole table or a clear error, however it is damaged', () => {
    const piece = fc.constantFrom(
      ...`\n\r\t ,'"*/-.d0123456789\0é`,
      '',
      '2*',
      '1e999',
      '999999999',
      '9'.repeat(400),
    );
    const edit = fc.tuple(fc.constantFrom(...Object.keys(SET)), fc.nat(50), fc.nat(3), piece);
    let accepted = 0;
    const check = (edits) => {
      const files = { ...SET };
      for (const [file, at, cut, text] of edits)
        files[file] = files[file].slice(0, at) + text + files[file].slice(at + cut);
      let parsed;
      try {
        parsed = parse(files);
      } catch (error) {
        return error instanceof InputError && /^(lakes|species|counts|core)\b/.test(error.message);
      }
      accepted++;
      const isWhole = ([name, ...values]) =>
        name !== '' &&
        values.length === parsed.taxa.length &&
        values.every((value) => Number(value) >= 0 && Number(value) < Infinity);
      return (
        parsed.counts.length === parsed.lakes.length && [...parsed.counts, ...parsed.core].every(isWhole)
      );
    };
    fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), check), {
      seed: 1,
      numRuns: process.env.VARVE_LONG ? 200_000 : 3000,
    });
    expect(accepted).toBeGreaterThan(100);
  }, 120_000);
});

it('writes numbers as Fortran does', () => {
  expect([0, 1, -0.012346, 9.9996, 1e-120].map(scientific).join('')).toBe(
    '  0.000E+00  1.000E+00 -1.235E-02  1.000E+01  0.000E+00',
  );
  expect([0, 1, 0.012346, 0.099996].map(fraction).join('')).toBe(
    ' 0.0000E+00 0.1000E+01 0.1235E-01 0.1000E+00',
  );
  expect([0.5, -2.25, -0.0078125].map(free)).toEqual([
    '  0.500000000    ',
    '  -2.25000000    ',
    '  -7.81250000E-03',
  ]);
});

describe('--bumper', () => {
  it('validates without a core, and does not reconstruct', async () => {
    const validated = await run('validate', { core: '0\n' });
    expect(validated.code).toBe(0);
    expect(validated.text('core_likelihood.data')).toBe('');
    const { inputs, variables } = JSON.parse(validated.text('run.json'));
    expect([Object.keys(inputs).sort(), variables]).toEqual([
      ['core', 'env', 'species', 'taxa'],
      ['environment'],
    ]);
    expect((await run('reconstruct', { core: '0\n' })).stderr).toMatch(/holds no samples.*varve validate/);
  });

  it('keeps every line to its columns, whatever the names and the empty samples', async () => {
    const species = `4\n'cold #1'\nabsent\n${'m'.repeat(30)}\nwarm\n`;
    const counts = '99.9 0 0 0\n60 0 40 0\n0 0 0 0\n0 0 2 98\n';
    const { code, words } = await run('reconstruct', { species, counts, core: '2\nx 4*0\ny 9.9 1 80 9\n' });
    expect(code).toBe(0);
    expect(words('core_likelihood.data').map((row) => [row.length, ...row.slice(0, 4)].join(' '))).toEqual([
      '104 0 0 0 0',
      '104 2 y 1 cold__1',
      `104 2 y 3 ${'m'.repeat(30)}`,
      '104 2 y 4 warm',
    ]);
    expect(
      words('reconstruct_ts_jack.data').map((row) => [row.length, row[1], row[2] === 'NaN'].join()),
    ).toEqual(['SITE', 'a', 'b', 'c', 'd'].map((name) => `102,${name},${name === 'c'}`));
  });

  it('takes values as percentages, as the program does, and doubts those that sum to more', async () => {
    const core = '1\ntop 80 60 0\n';
    expect((await run('reconstruct', { core })).stderr).toMatch(/warning: .* sums to 140.*coreUnits=counts/);
    expect((await run('reconstruct', { core }, '--set', 'coreUnits=counts')).stderr).not.toMatch(/sums to/);
  });

  it('feeds other models, and refuses flags that it replaces', async () => {
    const { code, out } = await run('reconstruct', {}, '--model', 'wa', '--variable', 'pH');
    expect(code).toBe(0);
    expect(readCsv(join(out, 'reconstruction.csv'))[0]).toMatchObject({ sample: '00.3', variable: 'pH' });
    expect(readdirSync(out).filter((name) => name.endsWith('.data'))).toEqual([]);
    expect((await run('validate', {}, '--taxa', 'x.csv')).stderr).toMatch(/cannot be used with/);
    expect((await run('validate', {}, '--variable', 'a,b')).stderr).toMatch(/holds one variable/);
  });
});

describeShared("SWAP in the BUMPER program's layout", () => {
  it("gives the program's results in the program's files", async () => {
    const { samples, taxa, rows, environment } = readTraining('swap', 'pH');
    const core = readAssemblages('data/swap/core.csv');
    const counted = (lines) => [lines.length, ...lines].join('\n');
    const { code, out, lines, words } = await run('reconstruct', {
      lakes: counted(samples.map((sample, i) => `${sample} ${environment[i]}`)),
      species: counted(taxa),
      counts: rows.map((row) => row.join(' ')).join('\n'),
      core: counted(alignTaxa(core, taxa).map((row, i) => `${core.samples[i]},${row.join()}`)),
    });
    expect(code).toBe(0);
    const reference = (name) => readRecords(`reference/swap/bumper-${name}.csv`);
    // The tolerance of the model, 0.0003, and the rounding to three decimals.
    const near = (found, wanted, within = 0.0008) => {
      expect(found.length).toBe(wanted.length);
      expect(Math.max(...wanted.map((value, k) => Math.abs(found[k] - value)))).toBeLessThan(within);
    };
    const column = (records, name) => records.map((record) => record[name]);
    const cut = (texts, from, width) => texts.map((line) => line.slice(from, from + width));

    const output = lines('output.data');
    const [layers, sites] = [reference('core'), reference('sites')];
    near(
      column(readCsv(join(out, 'reconstruction.csv')), 'mean'),
      column(layers, 'eta0.5_thr2_mean'),
      0.0003,
    );
    const coreAt = output.indexOf(' CORE OUTPUT') + 2;
    near(cut(output.slice(coreAt, coreAt + 20), 5, 10), column(layers, 'eta0.5_thr2_mean'));
    near(cut(output.slice(coreAt, coreAt + 20), 15, 10), column(layers, 'eta0.5_thr2_sd'));
    for (const [k, [kind, at]] of [
      ['apparent', 0],
      ['loo', coreAt + 20],
    ].entries()) {
      const body = output.slice(at + 9, at + 9 + samples.length);
      expect(cut(body, 0, 25).map((name) => name.trim())).toEqual(samples);
      near(cut(body, 35, 10), column(sites, `${kind}_eta0.5_thr2_mean`));
      near(cut(body, 45, 10), column(sites, `${kind}_eta0.5_thr2_sd`));
      const figures = [...output.slice(at + 1, at + 7), output[at + 10 + samples.length]].map((line) =>
        line.slice(-17),
      );
      near(figures, Object.values(reference('performance')[k]).slice(2, 9), 0.0003);
    }
    const parameters = words('weighted_src.data').slice(1);
    expect(column(parameters, 8)).toEqual(taxa);
    near(
      parameters.flatMap((row) => row.slice(1, 6)),
      reference('taxa').flatMap((row) => Object.values(row).slice(1, 6)),
      0.002,
    );

    const expected = readAssemblages('reference/swap/bumper-core-posterior.csv');
    const [grid, ...posteriors] = words('reconstruct_core.data').map((row) => row.slice(2));
    near(grid, expected.taxa, 0.006);
    near(posteriors.flat(), expected.rows.flat(), 0.0003);

    // The plotting script multiplies a sample's likelihoods together.
    for (const [file, wanted] of [
      ['core_likelihood.data', column(layers, 'eta0.5_thr2_mean')],
      ['ts_likelihood_app.data', column(sites, 'apparent_eta0.5_thr2_mean')],
      ['ts_likelihood_jack.data', column(sites, 'loo_eta0.5_thr2_mean')],
    ]) {
      expect(new Set(lines(file).map((line) => line.length))).toEqual(new Set([58 + 1100]));
      const products = new Map();
      for (const [index, , , , ...curve] of words(file).slice(1))
        products.set(
          index,
          curve.map((value, k) => value * (products.get(index)?.[k] ?? 1)),
        );
      const sum = (values) => values.reduce((total, value) => total + value);
      near(
        [...products.values()].map((product) => sum(product.map((p, k) => p * grid[k])) / sum(product)),
        wanted,
      );
    }
  }, 60_000);
});
