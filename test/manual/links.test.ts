// What the manual points to must exist: pages, headings, files and options.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { pages, root, textOf } from './pages.js';

const proseOf = (page) => textOf(page).replace(/^```.*?^```/gms, '');

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\(([^)]*)\)|src="(.*?)"/g)]
    .map(([, link, image]) => link ?? image)
    .filter((link) => !/^https?:/.test(link))
    .map((link) => {
      const [path, anchor] = link.split('#');
      return { link, anchor, file: path ? posix.join(posix.dirname(page), path) : page };
    });

it('has no link to a file or a heading that is not there', () => {
  const broken = pages.flatMap((page) =>
    linksOf(page)
      .filter(
        ({ file, anchor }) => !existsSync(join(root, file)) || (anchor && !anchorsOf(file).includes(anchor)),
      )
      .map(({ link }) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it('lists every page in the contents', () => {
  const listed = ['docs/README.md', ...linksOf('docs/README.md').map(({ file }) => file)];
  expect(pages.filter((page) => page.startsWith('docs/') && !listed.includes(page))).toEqual([]);
});

it('names only paths of the repository that exist', () => {
  const PATH = /(?<=^|[\s`])(?:\.ci|bench|cli|docs|dsl|examples|inference|models|scripts|test)\/[\w./-]*/gm;
  // vitest takes the start of a test file's name.
  const exists = (path) => ['', '.test.ts'].some((ending) => existsSync(join(root, path + ending)));
  const missing = pages.flatMap((page) =>
    (textOf(page).match(PATH) ?? [])
      .filter((path) => !exists(path.replace(/\.$/, '')))
      .map((path) => `${page}: ${path}`),
  );
  expect(missing).toEqual([]);
});

it("describes every model's options and presets on its page", () => {
  const pagesOf = (model) =>
    ({ time: ['time'], spatiotemporal: ['models/spatiotemporal', 'models/bummer'] })[model] ?? [
      `models/${model}`,
    ];
  const kept = [...textOf('test/package/kept/options.txt').matchAll(/^(\S+) --\w+ ([\w.-]+)/gm)];
  expect(kept.length).toBeGreaterThan(0);
  const missing = kept.filter(
    ([, model, name]) =>
      !pagesOf(model).some((page) =>
        new RegExp(`\`(--\\w+ )?${name}[\`=: ]`).test(textOf(`docs/${page}.md`)),
      ),
  );
  expect(missing.map(([line]) => line)).toEqual([]);
});
