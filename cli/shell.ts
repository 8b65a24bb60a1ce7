// Command lines as lists of words, and as text for a POSIX shell.

/** The word as a shell must see it to leave it as it is. */
export const shellWord = (word: string): string =>
  /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The command line with flags that take a value changed, or removed where the value is undefined. */
export function withFlags(
  args: readonly string[],
  changes: Readonly<Record<string, string | undefined>>,
): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const isChanged = (word?: string): boolean => word !== undefined && Object.hasOwn(changes, word);
  const kept = args
    .slice(0, end)
    .filter((word, k) => !isChanged(word.split('=')[0]) && !isChanged(args[k - 1]));
  const added = Object.entries(changes).flatMap(([flag, value]) =>
    value === undefined ? [] : [flag, value],
  );
  return [...kept, ...added, ...args.slice(end)];
}

/** The flag behind a parsed option's name: `--age-unit` for `ageUnit`. */
export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
