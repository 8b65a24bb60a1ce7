/** The share of the warm-up, at its end, that tunes only the step size. */
const SETTLING = 0.15;
const GROWTH = 1.5;
const SHORTEST = 4;
const LEAST_SETTLING = 10;

/**
 * The numbers of iterations after which the metric is estimated, each time from the last two windows. They grow
 * geometrically: a poor metric makes iterations dear, so it is replaced early and often.
 */
export function windowEnds(warmup: number): number[] {
  const ends: number[] = [];
  let end = warmup - Math.max(Math.round(SETTLING * warmup), LEAST_SETTLING);
  for (; end >= SHORTEST; end = Math.min(Math.round(end / GROWTH), end - SHORTEST)) ends.unshift(end);
  return ends;
}
