import * as fs from 'node:fs';
import { expect, it, vi } from 'vitest';
import { openRunFolder } from '../../cli/io/run-folder.js';
import { CHECK_FILES, contents, scratchFolder, workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);
vi.mock('node:fs', async (original) => {
  const actual = await original();
  return { ...actual, renameSync: vi.fn(actual.renameSync) };
});

/** Runs a command that must end with `code` and change nothing. Gives what it said. */
async function unchanged(folder, code, run) {
  const before = contents(folder);
  const result = await run();
  expect(result.code).toBe(code);
  expect(contents(folder)).toEqual(before);
  return result.stderr;
}

it('refuses an earlier run before any work is done', async () => {
  const { reconstruct, validate, folder } = workspace();
  await reconstruct();
  expect(await unchanged(folder, 2, validate)).toBe(
    'error: out holds an earlier run. Choose another --out, or add --force to replace it.\n',
  );
});

it("replaces with --force the earlier run's files, and only those", async () => {
  const { reconstruct, validate, path, save, text } = workspace();
  fs.mkdirSync(path('out'));
  save({ 'out/mine': 'my notes' });
  await reconstruct();
  const record = JSON.parse(text('run.json'));
  fs.writeFileSync(
    path('out/run.json'),
    JSON.stringify({ ...record, files: [...record.files, '../core.csv'] }),
  );
  expect((await validate('--force')).code).toBe(0);
  const files = [
    'adequacy.csv',
    'coverage.csv',
    'main-taxa-training.csv',
    'mine.csv',
    'optima.csv',
    'performance.csv',
    'predictions.csv',
    'run.json',
    'training-sites.csv',
  ];
  expect(fs.readdirSync(path('out')).sort()).toEqual(files);
  expect(text('mine.csv')).toBe('my notes');
  expect(fs.existsSync(path('core.csv'))).toBe(true);
});

it.each(['reconstruction.csv', 'run.json'])("never replaces someone else's %s", async (name) => {
  const { reconstruct, path, folder } = workspace();
  fs.mkdirSync(path('out'));
  fs.writeFileSync(path(`out/${name}`), '{}');
  expect(await unchanged(folder, 2, () => reconstruct('--force'))).toContain(`${name} is in the way`);
});

it("keeps its results aside when a model's table finds its name taken", async () => {
  const { reconstruct, path, save, text } = workspace();
  fs.mkdirSync(path('out'));
  save({ 'out/optima': 'mine' });
  const { code, stderr } = await reconstruct('--force');
  const [, kept] = /optima.csv is in the way.* kept in out.(.*)\./.exec(stderr);
  expect([code, text('optima.csv')]).toEqual([2, 'mine']);
  expect(fs.readdirSync(path('out')).sort()).toEqual(['optima.csv', kept]);
  expect(fs.readdirSync(path(`out/${kept}`)).sort()).toEqual(
    [...CHECK_FILES, 'optima.csv', 'reconstruction.csv', 'run.json'].sort(),
  );
});

it('refuses a file as the folder, and a run of a newer format', async () => {
  const { reconstruct, path, folder } = workspace();
  expect(await unchanged(folder, 2, () => reconstruct('--out', path('env.csv/run')))).toContain('is a file');
  fs.mkdirSync(path('out'));
  fs.writeFileSync(path('out/run.json'), '{"formatVersion": 2, "files": []}');
  expect(await unchanged(folder, 2, () => reconstruct('--force'))).toContain('newer version');
});

it.each(['fault=nan', 'fault=table'])('exits with 1 and leaves no trace after %s', async (fault) => {
  const { reconstruct, path, folder } = workspace();
  const stderr = await unchanged(folder, 1, () => reconstruct('--set', fault, '--out', path('new/deep')));
  expect(stderr).toContain('error: The run failed.');
  expect(stderr).not.toMatch(/^\s+at /m);
  await reconstruct();
  await unchanged(folder, 1, () => reconstruct('--set', fault, '--force'));
});

it.each([0, 2, 4, 5])('puts the earlier run back when a move fails after %i others', async (moves) => {
  const { reconstruct, folder } = workspace();
  await reconstruct();
  const { renameSync } = await vi.importActual('node:fs');
  for (let move = 0; move < moves; move++) fs.renameSync.mockImplementationOnce(renameSync);
  fs.renameSync.mockImplementationOnce(() => {
    throw new Error('The file is open in another program.');
  });
  expect(await unchanged(folder, 1, () => reconstruct('--force', '--set', 'shift=1'))).toContain(
    'another program',
  );
});

it('does not replace a run that finished in the meantime', () => {
  const folder = scratchFolder();
  const [slow, quick] = [openRunFolder(folder, false, []), openRunFolder(folder, false, [])];
  slow.write('result.csv', ['slow']);
  quick.write('result.csv', ['qu', 'ick']);
  quick.commit({});
  expect(() => slow.commit({})).toThrow('holds an earlier run');
  slow.discard();
  expect(contents(folder)['result.csv']).toBe('quick');
  expect(Object.values(contents(folder))).toContain('slow');
});
