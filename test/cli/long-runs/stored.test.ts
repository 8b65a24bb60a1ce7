// Folders that were written in format 1, from made-up data. They must go on opening, so they are never written afresh.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { contents, readCsv, scratchFolder, varve } from '../harness.js';

const FIXTURES = join(import.meta.dirname, '../../fixtures/runs');

function copied() {
  const folder = scratchFolder();
  cpSync(FIXTURES, folder, { recursive: true });
  return (...names) => join(folder, ...names);
}

async function succeeds(...args) {
  const { code, stderr } = await varve(...args);
  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/damaged|done again/);
}

const drawsIn = (file) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => /^[-\d]/.test(line));

it.each(['interrupted', 'finished'])('goes on with the chains of a run that was %s', async (name) => {
  const path = copied();
  await succeeds('resume', path(name));
  await succeeds('resume', path(name), '--draws', '500');
  const saved = drawsIn(join(FIXTURES, 'finished/chain-1.csv'));
  expect(saved).toHaveLength(5);
  expect(drawsIn(path(name, 'chain-1.csv')).slice(0, 5)).toEqual(saved);
  const [a, b] = readCsv(path(name, 'summary.csv'));
  expect(Math.abs(a.mean - 1)).toBeLessThan(4.5 * a.mcse_mean);
  expect(Math.abs(b.mean - -2)).toBeLessThan(4.5 * b.mcse_mean);
  expect(Math.abs(b.sd - Math.SQRT1_2)).toBeLessThan(0.15);
});

it('goes on with the folds of a run', async () => {
  const path = copied();
  await succeeds('resume', path('interrupted-folds'));
  const inputs = ['--taxa', path('taxa.csv'), '--env', path('env.csv'), '--out', path('direct')];
  await succeeds(...'validate --model wa --variable T --scheme kfold --folds 3'.split(' '), ...inputs);
  const [found, expected] = ['interrupted-folds', 'direct'].map((out) =>
    readCsv(path(out, 'predictions.csv')),
  );
  expect(found).toHaveLength(6);
  found.forEach(({ mean }, site) => expect(Number(mean)).toBeCloseTo(Number(expected[site].mean), 9));
});

it.each([
  [
    'interrupted',
    ['unfinished/manifest.json', 'unfinished/manifest-copy.json'],
    [],
    'checkpoint of format 2',
  ],
  [
    'finished',
    ['checkpoint/manifest.json', 'checkpoint/manifest-copy.json'],
    ['--draws', '9'],
    'checkpoint of format 2',
  ],
  ['finished', ['run.json'], ['--draws', '9'], 'run of format 2'],
])('refuses %s with a newer %s', async (name, files, flags, words) => {
  const path = copied();
  for (const file of files.map((each) => path(name, each)))
    writeFileSync(file, readFileSync(file, 'utf8').replace('"formatVersion": 1', '"formatVersion": 2'));
  const before = contents(path());
  const { code, stderr } = await varve('resume', path(name), ...flags);
  expect(code).toBe(2);
  expect(stderr).toContain(words);
  expect(stderr).toContain('Upgrade Varve');
  expect(contents(path())).toEqual(before);
});
