// Runs the tutorial's commands, with short chains, and the faults that a user of formulas and time files may make.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readCsv, scratchFolder, varve } from './harness.js';

const page = readFileSync('docs/tutorial.md', 'utf8');
const blocks = (language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
const commands = blocks('sh').map((text) =>
  [...text.replaceAll('\\\n', '').matchAll(/'(.*?)'|\S+/g)].map(([word, quoted]) => quoted ?? word).slice(1),
);
const SHORT = process.env.VARVE_LONG
  ? []
  : ['--chains', '1', '--warmup', '25', '--draws', '10', '--workers', '1'];

async function run(words, ...more) {
  const out = join(scratchFolder(), 'out');
  return {
    out,
    ...(await varve(...words.slice(0, words.indexOf('--out')), '--out', out, ...SHORT, ...more)),
  };
}

it('shows the three example files, of at most 15 lines each', () => {
  const files = ['skewed', 'student-walk', 'zero-inflated'].map((name) =>
    readFileSync(`examples/variants/${name}.ts`, 'utf8'),
  );
  expect(blocks('ts')).toEqual(files);
  for (const text of files) expect(text.trimEnd().split('\n').length).toBeLessThanOrEqual(15);
});

it.each([
  [0, { model: 'bumper', options: { response: expect.stringContaining('peak /') } }, undefined],
  [1, { model: 'skewed' }, 'skew[taxon01]'],
  [
    2,
    { time: { model: 'student-walk', base: 'brownian' }, inputs: { time: expect.anything() } },
    'factor[layer01]',
  ],
  [3, { model: 'zero-inflated' }, 'absence[taxon01]'],
])('command %i recovers the simulated temperatures', async (index, record, parameter) => {
  const { code, stderr, out } = await run(commands[index]);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'))).toMatchObject(record);
  if (parameter) expect(readCsv(join(out, 'summary.csv')).map((row) => row.parameter)).toContain(parameter);
  const truth = readCsv('examples/simulated/core-truth.csv').map((row) => Number(row.temperature));
  const rms = (values) =>
    Math.sqrt(values.reduce((sum, x, i) => sum + (x - truth[i]) ** 2, 0) / truth.length);
  const level = truth.reduce((a, b) => a + b) / truth.length;
  expect(rms(readCsv(join(out, 'reconstruction.csv')).map((row) => row.mean))).toBeLessThan(
    rms(truth.map(() => level)),
  );
});

it.each([
  ['peak * width', /uses 'width'.*Those are: x, peak, optimum, tolerance/],
  ['peak = 1', /holds an assignment/],
  ['sin(x)', /call to 'sin'/],
])('refuses the formula %s as bad input', async (formula, message) => {
  const { code, stderr } = await run(commands[0], '--set', `response=${formula}`);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it.each([
  ['export default 1;', /exports no time model/],
  [
    "import { timeVariant } from 'varve';\nexport default timeVariant('nig', { name: 'a', fix: { path: 0 } });",
    /line 2.*cannot change 'path'/,
  ],
  [
    "import { timeVariant } from 'varve';\nexport default timeVariant('smooth', { name: 'a', replace: {\n stepVariance: (v) => v.width } });",
    /line 3.*uses 'width'/,
  ],
])('refuses a faulty time file as bad input (%#)', async (text, message) => {
  const file = join(scratchFolder(), 'walk.ts');
  writeFileSync(file, text);
  const { code, stderr } = await run(commands[2], '--time', file);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
