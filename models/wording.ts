// Pieces that messages share.

/** Up to `limit` names in quotes, and how many more there are. */
export function listNames(names: readonly string[], limit = 5): string {
  const shown = names.slice(0, limit).map((name) => `'${name}'`);
  return shown.join(', ') + (names.length > limit ? ` and ${names.length - limit} more` : '');
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

/** A number for people to read: four significant digits, and every digit before the point. */
export const rounded = (value: number): string =>
  String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));

/** What is left of a name when case, spacing and punctuation are ignored. For hints, never for matching. */
export const looseName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
