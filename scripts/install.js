// Installs the dependencies if node_modules is missing or lacks a version that the lock file asks for.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../', import.meta.url);
const exists = (path) => existsSync(new URL(path, root));
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8'));

function isInstalled([folder, { version, optional }]) {
  const manifest = `${folder}/package.json`;
  return exists(manifest) ? readJson(manifest).version === version : optional === true;
}

// npm writes node_modules/.package-lock.json last, so an interrupted install has none.
const complete = exists('node_modules/.package-lock.json');
const locked = Object.entries(readJson('package-lock.json').packages).filter(([folder]) => folder !== '');

if (!complete || !locked.every(isInstalled)) {
  console.error('Installing dependencies...');
  // No dependency needs its install script, and this package's own would build it a second time.
  const { status } = spawnSync(
    `npm ${exists('node_modules') ? 'install --no-save' : 'ci'} --include=dev --ignore-scripts --no-audit --no-fund`,
    { cwd: fileURLToPath(root), shell: true, stdio: ['ignore', 2, 2] },
  );
  process.exitCode = status ?? 1;
}
