// npm run check-install: tries the last commit as a newcomer gets it, in a temporary folder outside the checkout.
// It needs git and the npm registry. The folder stays if a check fails, or with --keep.
import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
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
  assert.match(
    run(clone, 'npm', 'test', '--', 'test/models/wa/reference', 'test/models/options').stderr,
    /no reference data/,
  );
  assert.equal(run(clone, 'git', 'status', '--porcelain').stdout, '');
});
const expected = readFileSync(join(clone, 'runs/simulated/reconstruction.csv'), 'utf8');

/** Gives a hash of each file that was installed. */
function tryInstall(name, source, { everyModel }) {
  const folder = join(top, name);
  step(`${name}: npm install`, () => {
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n');
    run(folder, 'npm', 'install', '--engine-strict', '--no-audit', '--no-fund', source);
  });
  useInstalled(folder, { tsc: join(clone, 'node_modules/typescript/bin/tsc'), expected, everyModel });
  const installed = join(folder, 'node_modules/varve');
  const files = readdirSync(installed, { recursive: true }).filter((file) =>
    statSync(join(installed, file)).isFile(),
  );
  return Object.fromEntries(files.map((file) => [file, hash('sha256', readFileSync(join(installed, file)))]));
}

const commit = run(clone, 'git', 'rev-parse', 'HEAD').stdout.trim();
const fromGit = tryInstall('from git', `git+${pathToFileURL(clone)}#${commit}`, { everyModel: false });

step('npm pack', () => {
  rmSync(join(clone, 'dist'), { recursive: true });
  run(clone, 'npm', 'pack', '--pack-destination', top);
});
const tarball = readdirSync(top).find((name) => name.endsWith('.tgz'));
const fromTarball = tryInstall('from a tarball', join(top, tarball), { everyModel: true });
step('both hold the same files, byte for byte', () => assert.deepEqual(fromGit, fromTarball));

if (!process.argv.includes('--keep')) rmSync(top, { recursive: true });
