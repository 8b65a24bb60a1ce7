// `--model FILE` in the commands that take a calibration.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { varve, workspace } from './harness.js';

/** Every sample gets the training mean, moved by an option. */
const LEVEL = `import { calibration, z } from 'varve';
import { spread } from './spread.js';
export const level = calibration({
  name: 'level',
  description: 'The mean of the training set',
  options: { shift: z.number().default(0).describe('added to the mean') },
  async fit({ environment }, { shift }) {
    const mean = environment.reduce((sum, x) => sum + x) / environment.length + shift;
    return {
      reconstruct: ({ samples }) => ({ posteriors: samples.map(() => ({ kind: 'normal', mean, sd: spread() })) }),
    };
  },
});
`;

function withModel(source = LEVEL, changes = {}) {
  const space = workspace(changes);
  writeFileSync(space.path('level.ts'), source);
  writeFileSync(space.path('spread.ts'), 'export const spread = (): number => 2;\n');
  const fingerprint = (name) => ({
    path: space.path(name),
    sha256: createHash('sha256')
      .update(readFileSync(space.path(name)))
      .digest('hex'),
  });
  const inputs = () => JSON.parse(space.text('run.json')).inputs;
  const column = (table, name) => space.table(table).map((row) => Number(row[name]));
  return { ...space, model: ['--model', space.path('level.ts')], fingerprint, inputs, column };
}

describe('a calibration in a file', () => {
  it('reconstructs with its options, records its files, and is read again when one changes', async () => {
    const { reconstruct, model, column, inputs, fingerprint, path } = withModel();
    expect(await reconstruct(...model, '--set', 'shift=1')).toMatchObject({ code: 0 });
    expect(column('reconstruction', 'mean')).toEqual([6, 6]);
    expect(inputs()).toMatchObject({ model: fingerprint('level.ts'), imports: [fingerprint('spread.ts')] });
    writeFileSync(path('spread.ts'), 'export const spread = () => 3;\n');
    await reconstruct(...model, '--force');
    expect(column('reconstruction', 'sd')).toEqual([3, 3]);
  });

  it('is validated, and listed with its options', async () => {
    const { validate, model, column } = withModel();
    await validate(...model);
    expect(column('predictions', 'mean')).toEqual([18 / 3, 16 / 3, 14 / 3, 12 / 3]);
    expect((await varve('models', model[1])).stdout).toContain('--set shift=...  a number (default: 0)');
  });

  it('takes several cores', async () => {
    const { path, model, column } = withModel(LEVEL, { cores: 'name,core_file\nlake,core.csv\n' });
    const files = ['taxa', 'env', 'cores'].flatMap((name) => [`--${name}`, path(`${name}.csv`)]);
    const run = await varve('reconstruct', ...model, ...files, '--variable', 'pH', '--out', path('out'));
    expect(run.code, run.stderr).toBe(0);
    expect(column('reconstruction', 'mean')).toEqual([5, 5]);
  });

  it('goes under a time model, and is found beside the file of proxies', async () => {
    const { reconstruct, path, model, inputs, fingerprint } = withModel(LEVEL, {
      ages: 'sample,age\n00.3,100\n1e2,900\n',
      proxies: 'name,model,taxa,env,core,ages\nsecond,./level.ts,taxa.csv,env.csv,core.csv,ages.csv\n',
    });
    const short = ['--chains', '1', '--warmup', '10', '--draws', '10'];
    const run = await reconstruct(...model, '--time', 'brownian', '--proxies', path('proxies.csv'), ...short);
    expect(run.code, run.stderr).toBe(0);
    expect(inputs()['second.model']).toEqual(fingerprint('level.ts'));
  });

  it.each([
    ['environment.reduce', 'environment.total', /level\.ts, line 8: TypeError/],
    ['samples.map', 'samples.each', /level\.ts, line 10: TypeError/],
    ['{ shift }) {', '{ shift } {', /level\.ts, line 7: .*Correct the syntax/],
    ['reconstruct:', 'predict:', /fit must return an object with the method reconstruct/],
    ['posteriors:', 'values:', /reconstruct must return an object with the list posteriors/],
    ['export const', 'const', /exports no calibration/],
    [
      'export const level =',
      'export const other = { fit() {} }, level =',
      /several calibrations: level, other/,
    ],
    ["name: 'level',", '', /has no name/],
    [/z\.number.*\)/, '1', /'shift' is not a schema/],
  ])('is refused with %s changed to %s', async (right, wrong, message) => {
    const { reconstruct, model } = withModel(LEVEL.replace(right, wrong));
    expect(await reconstruct(...model)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});
