import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
const examples = [...read('docs/backends.md').matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
const AsyncFunction = (async () => {}).constructor;
const MODULES = {
  '@tensorflow/tfjs-core': () => import('@tensorflow/tfjs-core'),
  varve: () => import('../../../index.js'),
  'varve/tfjs': () => import('../../../dsl/backends/tfjs/index.js'),
};

// This needs a process of its own, in which no other test has loaded it.
it('loads no TensorFlow until it is asked for', async () => {
  const { loadBackend } = await MODULES.varve();
  await Promise.all([loadBackend('wasm'), loadBackend('reference')]);
  expect(globalThis._tfGlobals).toBeUndefined();
  await loadBackend('tfjs');
  expect(globalThis._tfGlobals).toBeDefined();
});

it('exports varve/tfjs', () => {
  expect(JSON.parse(read('package.json')).exports['./tfjs'].default).toBe(
    './dist/dsl/backends/tfjs/index.js',
  );
});

it.each(examples.map((code, i) => [i + 1, code]))(
  'example %i prints what the manual says',
  async (_, code) => {
    const printed = [];
    const record = (value) => printed.push(value);
    const body = code.replace(/import (?:\* as )?(.*) from ('.*')/g, 'const $1 = await modules[$2]()');
    await AsyncFunction('modules', 'console', body)(MODULES, { log: record, warn: record });
    expect(printed).toEqual([...code.matchAll(/log\(.*\/\/ (.*)/g)].map(([, text]) => JSON.parse(text)));
  },
);
