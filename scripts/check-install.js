// npm run check-install: tries the last commit as a newcomer gets it, in a temporary folder outside the checkout.
// It needs git and the npm registry. The folder stays if a check fails, or with --keep.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { run, step } from './installed/run.js';
import { useInstalled } from './installed/use.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const top = mkdtempSync(join(tmpdir(), 'varve-install-'));
const clone = join(top, 'clone');
console.log(`Working in ${top}`);

step('a fresh clone, with no reference data beside it: npm start, and a part of npm test', () => {
  run(top, 'git', 'clone', '--quiet', root, clone);
  run(clone, 'npm', 'start');
  assert.match(run(clone, 'npm', 'test', '--', 'test/models/wa/').stderr, /no reference data/);
  assert.equal(run(clone, 'git', 'status', '--porcelain').stdout, '');
});
const expected = readFileSync(join(clone, 'runs/simulated/reconstruction.csv'), 'utf8');

step('npm pack', () => {
  rmSync(join(clone, 'dist'), { recursive: true });
  run(clone, 'npm', 'pack', '--pack-destination', top);
});
const tarball = readdirSync(top).find((name) => name.endsWith('.tgz'));
const commit = run(clone, 'git', 'rev-parse', 'HEAD').stdout.trim();
const sources = { 'from a tarball': join(top, tarball), 'from git': `git+${pathToFileURL(clone)}#${commit}` };

const shipped = Object.entries(sources).map(([name, source]) => {
  const folder = join(top, name);
  step(`${name}: npm install`, () => {
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n');
    run(folder, 'npm', 'install', '--engine-strict', '--no-audit', '--no-fund', source);
  });
  useInstalled(folder, { tsc: join(clone, 'node_modules/typescript/bin/tsc'), expected });
  return readdirSync(join(folder, 'node_modules/varve'), { recursive: true }).sort();
});
step('both hold the same files', () => assert.deepEqual(...shipped));

if (!process.argv.includes('--keep')) rmSync(top, { recursive: true });
