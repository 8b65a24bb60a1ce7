// Hill's N2, (Σ y)² / Σ y²: the effective number of taxa in a sample, or of occurrences of a taxon.
import type { Assemblages } from '../calibration.js';
import { checkAssemblages } from '../checks.js';
import { asPercentages, type UnitChoices } from './percentages.js';

export interface Diversity {
  readonly name: string;
  /** How many of its values are above 0. */
  readonly occurrences: number;
  /** From 1 to `occurrences`, or NaN if there are none. */
  readonly n2: number;
}

function diversityOf(name: string, size: number, valueAt: (index: number) => number): Diversity {
  let [occurrences, total, squares] = [0, 0, 0];
  for (let index = 0; index < size; index++) {
    const value = valueAt(index);
    if (value > 0) occurrences++;
    total += value;
    squares += value * value;
  }
  return { name, occurrences, n2: (total * total) / squares };
}

/** Hill's N2 of each sample and each taxon. Counts become percentages first, so a large count has no more say. */
export function hillN2(
  table: Assemblages,
  { units }: Pick<UnitChoices, 'units'> = {},
): { samples: Diversity[]; taxa: Diversity[] } {
  checkAssemblages(table);
  const { samples, taxa, rows } = asPercentages(table, 'training', { units });
  return {
    samples: samples.map((name, i) => diversityOf(name, taxa.length, (k) => rows[i][k])),
    taxa: taxa.map((name, k) => diversityOf(name, samples.length, (i) => rows[i][k])),
  };
}
