import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

// Files share a process, so that the source is loaded and optimised once. One that mocks a module needs its own,
// as does one that says so.
const isolated = readdirSync(path('./test'), { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter(
    (file) =>
      file.endsWith('.test.ts') &&
      /\bvi\.mock\(|needs a process of its own/.test(readFileSync(path(file), 'utf8')),
  );

export default defineConfig({
  resolve: { alias: { varve: path('./index.ts'), './location.js': path('./test/worker-location.ts') } },
  test: {
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      {
        extends: true,
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: isolated, isolate: false },
      },
      { extends: true, test: { name: 'isolated', include: isolated } },
    ],
  },
});
