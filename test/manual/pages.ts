// The manual's pages, and the examples in them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');

const pagesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`);

/** Paths from the root of the repository. */
export const pages = ['README.md', ...pagesIn('docs'), ...pagesIn('examples')];

export const textOf = (page) => readFileSync(join(root, page), 'utf8');

export const blocksOf = (page, language) =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter(([, each]) => each === language)
    .map(([, , code]) => code);

/** Each line of the page's shell examples, as words. Only single quotes and comments are understood. */
export const commandsOf = (page) =>
  blocksOf(page, 'sh')
    .flatMap((block) => block.replaceAll('\\\n', '').trim().split('\n'))
    .map((line) =>
      [...line.replace(/ +# .*/, '').matchAll(/'(.*?)'|\S+/g)].map(([word, quoted]) => quoted ?? word),
    );
