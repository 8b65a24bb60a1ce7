// Compares a part of the public surface with its list in kept/. A line there is a name, a colon, and words about it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

export const toList = (entries) =>
  [...new Set(entries.map(([name, words]) => [`${name}:`, ...words].join(' ') + '\n'))].sort().join('');

const factsOf = (list) =>
  list.split(/\r?\n/).flatMap((line) => {
    const [, name, words] = /^(.*?):(.*)$/.exec(line) ?? [];
    return name ? [name, ...(words.match(/\S+/g) ?? []).map((word) => `${name}: ${word}`)] : [];
  });

/** The names and words of one list that the other lacks. */
export function missingFrom(list, other) {
  const present = new Set(factsOf(list));
  return factsOf(other).filter((fact) => !present.has(fact));
}

/** Vitest's -u records an addition, but never a removal. */
export async function expectKept(name, entries) {
  const path = join(import.meta.dirname, 'kept', name);
  const list = toList(entries);
  const removed = missingFrom(list, existsSync(path) ? readFileSync(path, 'utf8') : '');
  if (removed.length > 0) {
    throw new Error(
      `Users may rely on these, which are gone or changed:\n  ${removed.join('\n  ')}\n` +
        `Put them back. If they were never released, delete them from test/package/kept/${name}.`,
    );
  }
  await expect(
    list,
    'To keep what is new for good, run: npm test -- test/package/surface -u',
  ).toMatchFileSnapshot(path);
}
