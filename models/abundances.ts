// What several calibrations ask of a table of abundances.
import { alignTaxa, type Assemblages } from './calibration.js';

export function totalOf(row: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < row.length; k++) total += row[k];
  return total;
}

export const occurringTaxa = ({ taxa, rows }: Assemblages): string[] =>
  taxa.filter((_, column) => rows.some((row) => row[column] > 0));

/** The table without the taxa that never occur in it. */
export function keepOccurring<Table extends Assemblages>(table: Table): Table {
  const taxa = occurringTaxa(table);
  return { ...table, taxa, rows: alignTaxa(table, taxa) };
}
