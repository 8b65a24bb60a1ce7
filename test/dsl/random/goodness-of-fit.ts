import { expect } from 'vitest';

/**
 * Pearson's test of counts against probabilities, pooling neighbours until 20 are expected. The statistic is
 * turned into a normal score (Wilson & Hilferty 1931): a right generator passes 5 once in 3 million seeds.
 */
export function expectFit(counts, probabilities) {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const pools = [{ seen: 0, expected: 0 }];
  counts.forEach((count, i) => {
    if (probabilities[i] === 0) expect(count).toBe(0);
    if (pools.at(-1).expected >= 20) pools.push({ seen: 0, expected: 0 });
    pools.at(-1).seen += count;
    pools.at(-1).expected += total * probabilities[i];
  });
  if (pools.at(-1).expected < 20) {
    const { seen, expected } = pools.pop();
    pools.at(-1).seen += seen;
    pools.at(-1).expected += expected;
  }
  const statistic = pools.reduce((sum, { seen, expected }) => sum + (seen - expected) ** 2 / expected, 0);
  const df = pools.length - 1;
  expect(df).toBeGreaterThan(0);
  expect((Math.cbrt(statistic / df) - 1 + 2 / (9 * df)) / Math.sqrt(2 / (9 * df))).toBeLessThan(5);
}

/** How many values lie up to the first edge, between each pair of edges, and above the last. */
export function histogram(values, edges) {
  const counts = new Array(edges.length + 1).fill(0);
  for (const value of values) {
    let [low, high] = [0, edges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (value > edges[middle]) low = middle + 1;
      else high = middle;
    }
    counts[low]++;
  }
  return counts;
}

/** The same test, of values against a distribution function. */
export function expectDistribution(values, edges, cdf) {
  const cumulative = [0, ...edges.map(cdf), 1];
  expect(values.some(Number.isNaN)).toBe(false);
  expectFit(
    histogram(values, edges),
    cumulative.slice(1).map((p, i) => p - cumulative[i]),
  );
}

export const evenly = (from, to, count) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export function repeat(count, draw) {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = draw();
  return values;
}
