// `varve check`. Types take seconds to check, so most of these files are JavaScript.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { typeErrors } from '../../cli/model-file/types.js';
import { copyOf } from '../../cli/variants/copy.js';
import { calibrationNames } from '../../index.js';
import { readCsv, scratchFolder, varve } from './harness.js';

const LAKES = `import { Gamma, gibbs, metropolis, model, Normal, nuts, Poisson } from 'varve';
export default model((m) => {
  const rate = m.sample('rate', Gamma({ shape: 2, rate: 1 }));
  m.observe('counts', Poisson(rate), [3, 5], [m.axis('lake', 2)]);
});
`;

async function check(files, ...flags) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const out = join(folder, 'out');
  const run = await varve('check', join(folder, Object.keys(files)[0]), '--out', out, ...flags);
  return { ...run, table: (name) => readCsv(join(out, `${name}.csv`)) };
}

describe('varve check', () => {
  it('shows a type error with its line, also in an imported file', async () => {
    const { code, stderr } = await check({
      'lakes.ts': "import './more.js';\n",
      'more.ts': '\nexport const depth: number = "deep";\n',
    });
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /more\.ts, line 2: Type 'string' is not assignable to type 'number'.*\n +export const depth/,
    );
  });

  it.runIf(process.env.VARVE_LONG)("knows the package's types outside any project", async () => {
    const { code, stderr } = await check({ 'lakes.ts': LAKES.replace('shape: 2', 'shap: 2') });
    expect(code).toBe(2);
    expect(stderr).toMatch(/lakes\.ts, line 3: .*'shap'.*\n +const rate = m\.sample/);
  });

  it('prints the equations and the plan, checks them, and simulates from the prior', async () => {
    const { code, stdout, table } = await check({ 'lakes.js': LAKES });
    expect(code).toBe(0);
    expect(stdout).toContain('rate ~ Gamma(shape: 2, rate: 1)');
    expect(stdout).toMatch(/Plan\n +gibbs\(rate\)/);
    expect(stdout).toContain('gibbs(rate) agrees');
    expect(table('gradients')).toMatchObject([{ variable: 'rate', agrees: 'yes' }]);
    const [rate, , observed] = table('prior');
    // Four standard errors of 200 draws with variance 2.
    expect(Math.abs(rate.mean - 2)).toBeLessThan(0.4);
    expect(observed).toMatchObject({ variable: 'counts', kind: 'observed', mean: '4' });
  });

  it('finds a wrong conditional', async () => {
    const planned = (shape) => ({
      'lakes.js': `${LAKES}export const plan = [gibbs('rate', { conditional: () => Gamma({ shape: ${shape}, rate: 3 }) })];`,
    });
    expect((await check(planned(10))).code).toBe(0);
    const { code, stdout } = await check(planned(9));
    expect(code).toBe(2);
    expect(stdout).toContain('gibbs(rate) is refused');
  });

  it('finds a gradient that is not a number, which is a fault only if the plan uses it', async () => {
    const text = LAKES.replace(
      'Poisson(rate)',
      'Poisson(rate.add(rate.sub(100).maximum(0).mul(rate).sqrt()))',
    );
    expect(await check({ 'lakes.js': text }, '--sampler', 'nuts')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("The gradient of 'rate' is NaN"),
    });
    expect(await check({ 'lakes.js': text }, '--sampler', 'metropolis')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('which this plan does not use'),
    });
  });

  it('checks what a calibration samples, even without runChains, and gives the line of a failure', async () => {
    const text = `${LAKES.replace('export default', 'const lakes =')}import { calibration, sample } from 'varve';
export default calibration({ name: 'level', description: '', options: {}, async fit() {
  const [mean] = (await sample(lakes())).get('rate').values;
  return { reconstruct: ({ samples }) => ({ posteriors: samples.map(() => ({ kind: 'normal', mean, sd: 1 })) }) };
} });`;
    const { code, stdout } = await check({ 'level.js': text });
    expect(code).toBe(0);
    expect(stdout).toMatch(/gibbs\(rate\) agrees.*Trial run/s);
    expect((await check({ 'level.js': text.replace('samples.map', 'samples.each') })).stderr).toMatch(
      /^error: \S*level\.js, line 9: TypeError/,
    );
  });

  it.runIf(process.env.VARVE_LONG)(
    'with --calibrate, passes a sampler and fails one that cannot leave its mode',
    async () => {
      const short = ['--calibrate', '--replicates', '30', '--warmup', '50', '--draws', '200'];
      const right = await check({ 'lakes.js': LAKES }, ...short);
      expect(right.code, right.stderr).toBe(0);
      expect(right.table('ranks')).toHaveLength(2 * 30);

      const twoModes = `import { metropolis, model, Normal } from 'varve';
export default model((m) => void m.observe('y', Normal(m.sample('x', Normal(-20, 10)).abs(), 0.05), 5));
export const plan = [metropolis('x')];
export const init = { x: 5 };`;
      const wrong = await check({ 'modes.js': twoModes }, ...short);
      expect(wrong).toMatchObject({ code: 2, stdout: expect.stringContaining('x are too high') });
    },
  );

  it.each([
    [['--replicates', '50'], '--replicates belongs to --calibrate'],
    [['--variable', 'pH'], '--variable is for a calibration'],
  ])('refuses %s', async (flags, message) => {
    expect(await check({ 'lakes.js': LAKES }, ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe.runIf(process.env.VARVE_LONG)('the built-in models', () => {
  it('have copies without type errors', () => {
    const folder = scratchFolder();
    const paths = [...calibrationNames, 'history', 'volatility'].map((from) => {
      writeFileSync(join(folder, `${from}.ts`), copyOf(from, 'mine').text);
      return join(folder, `${from}.ts`);
    });
    expect(typeErrors(paths)).toEqual([]);
  });

  it.each(calibrationNames)('%s has no fault', async (name) => {
    expect(await varve('check', name)).toMatchObject({ code: 0 });
  });
});
