import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { readCsv, resultsIn, scratchFolder, varve } from './harness.js';
import { atWrite, OFTEN, signal, writesOf } from './long-runs/harness.js';

vi.mock('../../cli/checkpoint/frames.js', { spy: true });
vi.mock('node:fs', async (original) => ({ ...(await original()), fsyncSync() {} }));

const LONG = Boolean(process.env.VARVE_LONG);
const TRAINING = '--taxa @taxa.csv --env @env.csv';
const SHORT = '--chains 2 --warmup 20 --draws 20 --seed 7';
const CORE = '--core @core.csv --ages @ages.csv';
const OWN = `import { variant, bumper } from 'varve';
export default variant(bumper, { name: 'own' });
`;

function setUp() {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  cpSync(new URL('../fixtures/calibrations', import.meta.url), folder, { recursive: true });
  cpSync(new URL('../../examples/variants/skewed.ts', import.meta.url), path('skewed.ts'));
  writeFileSync(path('own.ts'), OWN);
  writeFileSync(
    path('cores.csv'),
    'core,lat,lon,T,core_file,ages_file\nn,64,12,3,core.csv,ages.csv\ns,62,14,6,core.csv,ages.csv\n',
  );
  /** An @ stands for the folder. Gives what the command said. */
  async function ends(code, line) {
    const words = line.split(' ').filter(Boolean);
    const result = await varve(...words.map((word) => word.replaceAll('@', path('/'))), '--workers', '1');
    expect(result.code, result.stderr).toBe(code);
    return (result.stderr + result.stdout).replaceAll(path('/'), '');
  }
  const record = (out) => JSON.parse(readFileSync(path(`${out}/run.json`), 'utf8'));
  function results(out) {
    const { model, variables, preset, options, seed, sampler, summary, warnings: all } = record(out);
    // A fit that waits for its first core says that its warnings are about that core.
    const warnings = new Set(all.map((warning) => warning.replace(/^Core '.': /, '')));
    return { ...resultsIn(path(out)), model, variables, preset, options, seed, sampler, summary, warnings };
  }
  return { path, ends, record, results };
}

// The flags of the fit, those of the core, and those that only the stored run needs.
const QUICK = [
  ['--model wa --variable T,pH', CORE],
  [`--model bummer --variable T ${SHORT}`, `${CORE} --set gridPoints=50`],
  ['--model @own.ts --variable T', '--cores @cores.csv --set eta=0.2', '--model @own.ts'],
];
const SLOW = [
  ['--model bumper --variable T --set optimumPoints=6', '--cores @cores.csv --set eta=0.2 --set prior=4,3'],
  ['--model wapls --variable T,pH', `${CORE} --significance 3 --bootstrap 2`],
  ...['pls', 'mat', 'ensemble'].map((name) => [`--model ${name} --variable T,pH`, CORE]),
  [`--model bumper --variable T ${SHORT}`, `${CORE} --time nig --set time.components=2`],
  [`--model bummer --variable T,pH ${SHORT} --draws 100`, `${CORE} --time brownian --significance 2`],
  [
    `--model bummer --variable T --preset holmstrom --set feedback=cut ${SHORT}`,
    `${CORE} --set prior=4,2 --set coreTaxa=all --bootstrap 2`,
  ],
  [`--model @skewed.ts --variable T ${SHORT}`, '--cores @cores.csv', '--model @skewed.ts'],
  [`--model zim-dp --variable T ${SHORT}`, `${CORE} --time smooth --set prior=4,2`],
  [`--model zim-dp --variable T --set plan=paper ${SHORT}`, '--cores @cores.csv'],
  [`--model zim-dp --variable T,pH ${SHORT}`, `${CORE} --set priorSpread=2`],
  [`--model spatiotemporal --variable T ${SHORT}`, '--cores @cores.csv --set steps=brownian'],
  [`--model spatiotemporal --variable T --set response=peak/(1+((x-optimum)/tolerance)^2) ${SHORT}`, CORE],
  [
    `--model ensemble --variable T --set members=bummer,zim-dp,mat --set innerFolds=2 ${SHORT}`,
    `${CORE} --time brownian --set coreUnits=counts`,
  ],
  [`--model ensemble --variable T --set members=@own.ts:eta=0,wa`, CORE, '--set members=@own.ts:eta=0,wa'],
  ['--model bumper --variable T --backend reference', CORE],
  ['--model wapls --variable T --backend tfjs', CORE],
];

it.each(LONG ? [...QUICK, ...SLOW] : QUICK)(
  'gives the bytes of the direct run: %s, then %s',
  async (fit, use, more) => {
    const { path, ends, results, record } = setUp();
    await ends(0, `calibrate ${fit} ${TRAINING} --out @fit`);
    await ends(0, `reconstruct ${fit} ${TRAINING} ${use} --out @direct`);
    for (const name of ['taxa.csv', 'env.csv']) rmSync(path(name));
    await ends(0, `reconstruct --calibration @fit/calibration.varve ${more ?? ''} ${use} --out @stored`);
    expect(results('stored')).toEqual(results('direct'));
    expect(record('stored').inputs.calibration.path).toBe(path('fit/calibration.varve'));
  },
  60_000,
);

describe('the files of format 1', () => {
  function expectNumbers(file, expected, columns) {
    const [found, wanted] = [readCsv(file), readCsv(expected)];
    expect(wanted.length).toBeGreaterThan(0);
    wanted.forEach((row, i) =>
      columns.forEach((name) => expect(Number(found[i][name])).toBeCloseTo(Number(row[name]), 7)),
    );
  }

  it('give the numbers of an ensemble of six, with no sampling', async () => {
    const { path, ends } = setUp();
    expect(
      await writesOf(() =>
        ends(0, 'reconstruct --calibration @ensemble-1.varve --core @core.csv --out @out'),
      ),
    ).toBe(0);
    expectNumbers(path('out/reconstruction.csv'), path('ensemble-1-reconstruction.csv'), [
      'mean',
      'sd',
      'q025',
      'q975',
    ]);
  });

  it('give the draws of zim-dp, whatever the seed of the core', async () => {
    const { path, ends, record } = setUp();
    await ends(
      0,
      'reconstruct --calibration @zim-dp-1.varve --core @core.csv --seed 9 --warmup 5 --out @out',
    );
    expectNumbers(path('out/summary.csv'), path('zim-dp-1-summary.csv'), ['mean', 'sd']);
    expect(record('out')).toMatchObject({
      seed: 9,
      sampler: { warmup: 5, draws: 10 },
      calibration: { seed: 1 },
    });
  });
});

describe('refusals', () => {
  it.each([
    ['--model bummer --preset holmstrom', /A joint fit cannot be stored: bummer .* Set feedback=cut/],
    ['--model zim-dp --set feedback=joint', /A joint fit cannot be stored/],
    ['--model ensemble --set members=wa,bummer:feedback=joint', /stored: the member bummer:feedback=joint/],
  ])('calibrate %s', async (flags, message) => {
    const { path, ends } = setUp();
    expect(await ends(2, `calibrate ${flags} ${TRAINING} --variable T --out @out`)).toMatch(message);
    expect(existsSync(path('out'))).toBe(false);
  });

  it.each([
    ['@taxa.csv', /taxa.csv is not a stored calibration/],
    ['@', /calibration.varve: there is no such file/],
    ['@newer.varve', /newer.varve is a calibration of format 2, .* up to format 1. Upgrade Varve/],
    ['@cut.varve', /cut.varve is damaged/],
    ['@ensemble-1.varve --taxa @taxa.csv', /cannot be used with/],
    ['@ensemble-1.varve --model wa', /is a fit of ensemble, not of wa/],
    ['@ensemble-1.varve --variable pH', /has no variable 'pH'. Choose among: T/],
    ['@ensemble-1.varve --set innerFolds=3', /fitted with innerFolds=2.*still set: coreUnits/],
    ['@zim-dp-1.varve --variable T', /T, pH together/],
    ['@zim-dp-1.varve --time nig', /--time takes each variable alone/],
  ])('reconstruct --calibration %s', async (flags, message) => {
    const { path, ends } = setUp();
    writeFileSync(path('newer.varve'), 'varve-calibration 2 and whatever follows');
    writeFileSync(path('cut.varve'), readFileSync(path('ensemble-1.varve')).subarray(0, -8));
    expect(await ends(2, `reconstruct --calibration ${flags} ${CORE} --out @out`)).toMatch(message);
    expect(existsSync(path('out'))).toBe(false);
  });

  it('keeps a run from replacing its own calibration', async () => {
    const { path, ends } = setUp();
    await ends(0, `calibrate --model wa ${TRAINING} --variable T --out @fit`);
    expect(await ends(2, `reconstruct --calibration @fit ${CORE} --out @fit --force`)).toMatch(
      /would replace/,
    );
    expect(existsSync(path('fit/calibration.varve'))).toBe(true);
  });

  it.each([
    ['--model @own.ts', '--model @own.ts', /holds no code. Give that model's file as --model. It was own.ts/],
    [
      '--model ensemble --set members=@own.ts,wa',
      '--set members=@own.ts,wa',
      /holds no code.*--set '?members=own.ts,wa/,
    ],
  ])('runs only files that the user names, as they were: %s', async (fit, named, message) => {
    const { path, ends } = setUp();
    await ends(0, `calibrate ${fit} ${TRAINING} --variable T --out @fit`);
    expect(await ends(2, `reconstruct --calibration @fit ${CORE} --out @out`)).toMatch(message);
    appendFileSync(path('own.ts'), '// edited\n');
    expect(await ends(2, `reconstruct --calibration @fit ${named} ${CORE} --out @out`)).toMatch(
      /own.ts is not the file that it was fitted with/,
    );
  });
});

describe.each([
  '--model bummer',
  ...(LONG ? ['--model ensemble --set members=bummer,wa --set innerFolds=3'] : []),
])('a long calibrate %s', (model) => {
  const command = `calibrate ${model} ${TRAINING} --variable T --chains 2 --warmup 10`;

  it('writes the same file when it is stopped, shared out or lengthened', async () => {
    const { path, ends } = setUp();
    const file = (out) => readFileSync(path(`${out}/calibration.varve`));
    const writes = await writesOf(() => ends(0, `${command} --draws 10 ${OFTEN} --out @whole`));
    atWrite(Math.floor(0.7 * writes), () => signal());
    await ends(130, `${command} --draws 10 ${OFTEN} --out @stopped`);
    await ends(0, 'resume @stopped');
    expect(file('stopped').equals(file('whole'))).toBe(true);
    if (!LONG) return;

    for (const shard of ['1/2', '2/2']) await ends(0, `${command} --draws 10 --shard ${shard} --out @shared`);
    await ends(0, 'merge @shared');
    expect(file('shared').equals(file('whole'))).toBe(true);
    await ends(0, `${command} --draws 5 --out @longer`);
    await ends(0, 'resume @longer --draws 10');
    expect(file('longer').equals(file('whole'))).toBe(true);
  }, 60_000);
});
