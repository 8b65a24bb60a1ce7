// Pieces that the warnings share.

const MOST_NAMED = 3;

/** The first few, and how many more there are. */
export function someOf(items: readonly string[]): string {
  const rest = items.length - MOST_NAMED;
  return items.slice(0, MOST_NAMED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Chains are given from 0 and named from 1. */
export const nameChains = (chains: readonly number[]): string =>
  `${chains.length === 1 ? 'chain' : 'chains'} ${chains.map((chain) => chain + 1).join(', ')}`;

export const shown = (value: number): string =>
  String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
