// Runs the manual's TypeScript examples. A comment after console.log is what it must print.
import { transformSync } from 'esbuild';
import { expect, it, vi } from 'vitest';
import * as varve from '../../index.js';
import { blocksOf, pages, textOf } from './pages.js';

const AsyncFunction = (async () => {}).constructor;

/** Their own tests run these, since they export a model or import more than `varve`. */
const ELSEWHERE = ['backends', 'distributions', 'model-files', 'tutorial'].map((name) => `docs/${name}.md`);
const SLOW = process.env.VARVE_LONG ? [] : ['docs/models/spatiotemporal.md', 'docs/variants.md'];
const withCode = pages.filter((page) => blocksOf(page, 'ts').length > 0);

it('has examples only in the languages that are run', () => {
  const languages = pages.flatMap((page) => textOf(page).match(/(?<=^```)\w+/gm) ?? []);
  expect([...new Set(languages)].sort()).toEqual(['json', 'r', 'sh', 'ts']);
});

it.each(withCode.filter((page) => ![...ELSEWHERE, ...SLOW].includes(page)))(
  'the examples of %s print what they say',
  async (page) => {
    const source = blocksOf(page, 'ts').join('\n');
    const script = source.replace(/import (\{[^}]*\}) from 'varve'/g, 'var $1 = varve');
    const printed = [];
    const { code } = transformSync(script, { loader: 'ts' });
    const warn = vi.spyOn(console, 'warn');
    await new AsyncFunction('varve', 'console', code)(varve, { log: (value) => printed.push(String(value)) });
    expect(printed).toEqual([...source.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, comment]) => comment));
    const warnings = warn.mock.calls.flat();
    warn.mockRestore();
    if (page === 'docs/samplers.md') expect(warnings).toEqual([]);
    expect(printed.length).toBeGreaterThan(0);
  },
);
