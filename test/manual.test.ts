// Runs the manual's examples. A comment after console.log is what it must print.
import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { expect, it, vi } from 'vitest';
import * as varve from '../index.js';

const AsyncFunction = (async () => {}).constructor;

it.each([
  'language.md',
  'samplers.md',
  'samplers/urn.md',
  'samplers/metropolis.md',
  'samplers/nuts.md',
  'samplers/diagnostics.md',
  'samplers/gibbs.md',
  'samplers/interweaving.md',
  'models/volatility.md',
  'samplers/cut.md',
  'samplers/comparison.md',
  'samplers/collapsed.md',
  'models/history.md',
  'time.md',
  'transforms.md',
  'adequacy.md',
  'quality.md',
  'irmcmc.md',
  'validation.md',
  'compare-models.md',
  'simulate.md',
  'calibrate.md',
])('the examples of %s print what they say', async (page) => {
  const text = readFileSync(new URL(`../docs/${page}`, import.meta.url), 'utf8');
  const source = [...text.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code).join('\n');
  const script = source.replace(/import (\{[^}]*\}) from 'varve'/g, 'var $1 = varve');
  const printed = [];
  const { code } = transformSync(script, { loader: 'ts' });
  const warn = vi.spyOn(console, 'warn');
  await new AsyncFunction('varve', 'console', code)(varve, { log: (value) => printed.push(String(value)) });
  expect(printed).toEqual([...source.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, comment]) => comment));
  const warnings = warn.mock.calls.flat();
  warn.mockRestore();
  if (page === 'samplers.md') expect(warnings).toEqual([]);
  expect(printed.length).toBeGreaterThan(0);
});
