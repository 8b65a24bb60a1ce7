// node scripts/bundle.js [FOLDER]: writes the package's JavaScript afresh to dist/ in FOLDER, by default the root.
// Node takes about a millisecond to import a file, so the source and zod are joined into a few chunks.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? root, 'dist');
const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

rmSync(outdir, { recursive: true, force: true });
buildSync({
  absWorkingDir: root,
  entryPoints: [
    ...['index.ts', 'cli/main.ts', 'dsl/backends/tfjs/index.ts', 'bench/main.ts', 'bench/child.ts'],
    // The pool lands in a chunk, and looks for this file beside itself.
    { in: 'inference/workers/worker.ts', out: 'chunks/worker' },
  ],
  outdir,
  outbase: '.',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== 'zod'),
  logLevel: 'warning',
});
copyFileSync(join(root, 'node_modules/zod/LICENSE'), join(outdir, 'chunks/zod.LICENSE'));
