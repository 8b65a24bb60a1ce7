// Finds each sample's closest training sites. One row of distances exists at a time, so memory stays small.
import { type Axis, axis, type Backend, compile, type Expr, input } from '../../dsl/index.js';
import { alignTaxa } from '../abundances.js';
import type { Assemblages } from '../calibration.js';

/** How unlike two assemblages are, given their proportions on `taxon`. */
export type Distance = (first: Expr, second: Expr, taxon: Axis) => Expr;

/** From 0 for equal proportions to 2 for assemblages with no taxon in common. */
export const squaredChord: Distance = (first, second, taxon) =>
  first.sqrt().sub(second.sqrt()).square().sum(taxon);

/** Closest first, and in the training set's order where they tie. None if the sample shares no taxon with a site. */
export interface Analogues {
  readonly sites: Int32Array;
  readonly distances: Float64Array;
}

export interface Search {
  readonly distance: Distance;
  readonly count: number;
  readonly backend?: Backend;
}

/** The `count` smallest of the distances, but never that at `skipped`. */
function closest(all: Float64Array, count: number, skipped: number): Analogues {
  const sites = new Int32Array(count);
  const distances = new Float64Array(count).fill(Infinity);
  let worst = Infinity;
  for (let site = 0; site < all.length; site++) {
    const distance = all[site];
    if (!(distance < worst) || site === skipped) continue;
    let place = count - 1;
    for (; place > 0 && distances[place - 1] > distance; place--) {
      distances[place] = distances[place - 1];
      sites[place] = sites[place - 1];
    }
    distances[place] = distance;
    sites[place] = site;
    worst = distances[count - 1];
  }
  if (worst < Infinity) return { sites, distances };
  const found = distances.indexOf(Infinity);
  return { sites: sites.subarray(0, found), distances: distances.subarray(0, found) };
}

function countOccurrences(rows: readonly Float64Array[]): Int32Array {
  const counts = new Int32Array(rows[0].length);
  for (const row of rows) for (let k = 0; k < row.length; k++) if (row[k] > 0) counts[k]++;
  return counts;
}

/**
 * Both tables are in percentages, and are compared over the taxa of either. Without `samples`, it finds the
 * analogues of each training site among the others.
 */
export function findAnalogues(
  { distance, count, backend }: Search,
  training: Assemblages,
  samples?: Assemblages,
): Analogues[] {
  const taxa = [...new Set([...training.taxa, ...(samples?.taxa ?? [])])];
  const [site, taxon] = [axis('site', training.rows.length), axis('taxon', taxa.length)];
  const [modern, sample] = [input('modern', [site, taxon]), input('sample', [taxon])];
  const program = compile(
    { distances: distance(modern.div(100), sample.div(100), taxon).broadcast([site]) },
    { backend, stages: [[modern], [sample]] },
  );
  try {
    const sites = alignTaxa(training, taxa);
    sites.forEach((row, i) => program.input('modern').set(row, i * taxa.length));
    program.run();
    const occurrences = countOccurrences(sites);
    const ownOccurrences = samples ? 0 : 1;
    return (samples ? alignTaxa(samples, taxa) : sites).map((row, i) => {
      if (!row.some((value, k) => value > 0 && occurrences[k] > ownOccurrences)) {
        return { sites: new Int32Array(), distances: new Float64Array() };
      }
      program.input('sample').set(row);
      program.run(1);
      return closest(program.output('distances'), count, samples ? -1 : i);
    });
  } finally {
    program.dispose();
  }
}
