// Whether ranks are uniform. The statistic is the most surprising point of their empirical distribution function
// (Säilynoja, Bürkner & Vehtari 2022), and its p-value is exact.
import { lgamma } from '../../dsl/graph/special.js';

/** Below this, 1 less the chance of staying inside is lost to rounding, and Bonferroni's bound takes its place. */
const SMALLEST_EXACT = 1e-9;

/** A test for `count` ranks from 0 to `most`. It gives the chance that uniform ones stray at least as far. */
export function uniformityTest(count: number, most: number): (ranks: ArrayLike<number>) => number {
  const logFactorial = Float64Array.from({ length: count + 1 }, (_, n) => lgamma(n + 1));
  const binomial = (k: number, n: number, p: number): number =>
    Math.exp(
      logFactorial[n] - logFactorial[k] - logFactorial[n - k] + k * Math.log(p) + (n - k) * Math.log1p(-p),
    );

  /** For each rank but the last, and each number of ranks up to it: the smaller of that number's two tails. */
  const tails = Array.from({ length: most }, (_, rank) => {
    const masses = logFactorial.map((_, k) => binomial(k, count, (rank + 1) / (most + 1)));
    let [below, above] = [0, 0];
    const upper = masses.toReversed().map((mass) => (above += mass));
    return masses.map((mass, k) => Math.min((below += mass), upper[count - k]));
  });

  /** The numbers up to each rank are a Markov chain, which is followed while its tails exceed `least`. */
  function chanceOfReaching(least: number): number {
    let inside = new Map([[0, 1]]);
    tails.forEach((tail, rank) => {
      const next = new Map<number, number>();
      for (let k = 0; k <= count; k++) {
        if (tail[k] <= least * (1 + 1e-9)) continue;
        let total = 0;
        for (const [before, chance] of inside)
          if (before <= k) total += chance * binomial(k - before, count - before, 1 / (most + 1 - rank));
        next.set(k, total);
      }
      inside = next;
    });
    return Math.max(0, 1 - [...inside.values()].reduce((sum, chance) => sum + chance, 0));
  }

  const known = new Map<number, number>();
  return (ranks) => {
    const counts = new Int32Array(most + 1);
    for (let i = 0; i < ranks.length; i++) counts[ranks[i]]++;
    let upTo = 0;
    const least = Math.min(...tails.map((tail, rank) => tail[(upTo += counts[rank])]));
    if (!known.has(least))
      known.set(least, least < SMALLEST_EXACT ? 2 * most * least : chanceOfReaching(least));
    return known.get(least)!;
  };
}
