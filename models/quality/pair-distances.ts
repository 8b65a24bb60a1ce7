// The distances between a training set's own sites: all pairs, or a balanced sample of them if there are many.
import { axis, compile, createRandom, input } from '../../dsl/index.js';
import type { Assemblages } from '../calibration.js';
import { squaredChord } from '../mat/search.js';
import { shuffle } from '../shuffle.js';

/** All the pairs of 632 sites. With this many, a 5th percentile is that of all pairs to about 0.05 of a percentile. */
const MOST_PAIRS = 200_000;

/** The same for every run, so that a training set's percentiles do not depend on the seed. */
const shuffled = <T>(items: readonly T[]): T[] => shuffle([...items], createRandom(0, 'pairs of sites'));

/**
 * In increasing order, from percentages. The sites stand in a ring, and each meets the one that is 1, 2, … places on.
 * Half-way round, every pair has met once; stopping sooner leaves each site in equally many pairs.
 */
export function pairDistances({ rows, taxa }: Assemblages, most = MOST_PAIRS): Float64Array {
  const sites = rows.length;
  const distances = new Float64Array(Math.min((sites * (sites - 1)) / 2, sites * Math.ceil(most / sites)));
  const [site, taxon] = [axis('site', sites), axis('taxon', taxa.length)];
  const [table, partner] = [input('table', [site, taxon]), input('partner', [site])];
  const proportions = table.div(100);
  const program = compile(
    { distances: squaredChord(proportions, proportions.at(site, partner), taxon) },
    { stages: [[table], [partner]] },
  );
  try {
    shuffled(rows).forEach((row, i) => program.input('table').set(row, i * taxa.length));
    const partners = program.input('partner');
    for (let step = 1, filled = 0; filled < distances.length; step++, filled += sites) {
      for (let i = 0; i < sites; i++) partners[i] = (i + step) % sites;
      program.run(step === 1 ? 0 : 1);
      distances.set(program.output('distances').subarray(0, distances.length - filled), filled);
    }
  } finally {
    program.dispose();
  }
  return distances.sort();
}
