// Stands in for inference/workers/location.ts. A worker thread cannot read TypeScript, so its source is bundled.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

const root = join(import.meta.dirname, '..');
const outdir = join(root, 'node_modules/.cache/varve');
const { outputFiles } = buildSync({
  entryPoints: [join(root, 'inference/workers/worker.ts')],
  outdir,
  outExtension: { '.js': '.mjs' },
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  write: false,
});

// Test files run side by side, so each file appears whole or not at all.
mkdirSync(outdir, { recursive: true });
for (const { path, contents } of outputFiles) {
  const partial = join(outdir, randomUUID());
  writeFileSync(partial, contents);
  renameSync(partial, path);
}

export const WORKER_URL = pathToFileURL(join(outdir, 'worker.mjs')).href;
