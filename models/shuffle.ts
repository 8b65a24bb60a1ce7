import type { Random } from '../dsl/index.js';

/** Puts the items in a random order, in place, by Fisher and Yates's method. */
export function shuffle<Items extends unknown[] | Float64Array>(items: Items, random: Random): Items {
  for (let last = items.length - 1; last > 0; last--) {
    const other = random.integer(last + 1);
    [items[last], items[other]] = [items[other], items[last]];
  }
  return items;
}
