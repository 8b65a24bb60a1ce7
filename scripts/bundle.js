// node scripts/bundle.js [FOLDER]: writes the package's JavaScript afresh to dist/ in FOLDER, by default the root.
// Node takes about a millisecond to import a file, so the source and some libraries are joined into a few chunks.
import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { JOINED } from './joined.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? root, 'dist');
const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

rmSync(outdir, { recursive: true, force: true });
const { metafile } = buildSync({
  absWorkingDir: root,
  entryPoints: [
    ...['index.ts', 'cli/main.ts', 'dsl/backends/tfjs/index.ts', 'bench/main.ts', 'bench/child.ts'],
    'bench/studies/main.ts',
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
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !JOINED.includes(name)),
  metafile: true,
  logLevel: 'warning',
});
// `varve new` makes its copies from the source.
for (const part of ['index.ts', 'dsl', 'inference', 'models']) {
  cpSync(join(root, part), join(outdir, 'source', part), { recursive: true });
}
// Each joined library, and each that it brings, comes with its licence. Some keep that in the README.
const joined = Object.values(metafile.outputs)
  .flatMap(({ inputs }) => Object.keys(inputs))
  .flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
for (const folder of new Set(joined)) {
  const files = readdirSync(resolve(root, folder));
  const notice =
    files.find((file) => /^licen[cs]e/i.test(file)) ?? files.find((file) => /^readme/i.test(file));
  const name = folder.replace(/^.*node_modules\/@?/, '').replace('/', '-');
  copyFileSync(resolve(root, folder, notice), join(outdir, `chunks/${name}.LICENSE`));
}
