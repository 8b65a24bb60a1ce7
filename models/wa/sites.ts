import { InputError } from '../../dsl/index.js';
import { occurs } from '../abundances.js';
import type { Assemblages, TrainingSet } from '../calibration.js';
import { holdsTaxa } from '../checks.js';

/** A training set that can be fitted and cross-validated. */
export interface Sites {
  readonly training: TrainingSet;
  /** The abundances, as `withSpareTaxon` lays them out. */
  readonly rows: readonly Float64Array[];
  /** The positions of the taxa that occur. */
  readonly seen: readonly number[];
}

/**
 * The table's rows on the given taxa and one more, which holds the total of all others. That spare taxon is 0
 * throughout the training set, so taxa known only from a core are treated like any other unseen taxon.
 */
export function withSpareTaxon(table: Assemblages, taxa: readonly string[]): Float64Array[] {
  const placeOf = new Map(taxa.map((taxon, k) => [taxon, k]));
  const places = Int32Array.from(table.taxa, (taxon) => placeOf.get(taxon) ?? taxa.length);
  const width = taxa.length + 1;
  const values = new Float64Array(table.rows.length * width);
  return table.rows.map((given, i) => {
    const row = values.subarray(i * width, (i + 1) * width);
    for (let column = 0; column < places.length; column++) row[places[column]] += given[column];
    return row;
  });
}

export function usableSites(training: TrainingSet): Sites {
  const { environment, variable } = training;
  const rows = withSpareTaxon(training, training.taxa);
  const empty = rows.findIndex((row) => !holdsTaxa(row));
  if (empty >= 0)
    throw new InputError(`Training site '${training.samples[empty]}' holds no taxon. Remove it.`);
  if (rows.length < 3) {
    throw new InputError(
      `A fit and its leave-one-out errors need at least 3 sites that hold a taxon, but the training set has ${rows.length}. Add sites.`,
    );
  }
  if (environment.every((value) => value === environment[0])) {
    throw new InputError(
      `${variable} is ${environment[0]} at every site that holds a taxon, so there is no gradient to calibrate. Choose another variable.`,
    );
  }
  const seen = [...training.taxa.keys()].filter((k) => occurs(rows, k));
  if (seen.every((k) => rows.filter((row) => row[k] > 0).length === 1)) {
    throw new InputError(
      'No taxon occurs at more than one training site, so no site can be predicted from the others. Add sites, or merge taxa.',
    );
  }
  return { training, rows, seen };
}
