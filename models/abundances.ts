// What several calibrations ask of a table of abundances.
import { alignTaxa, type Assemblages } from './calibration.js';

/** Whether any row holds the taxon of this column. */
export const occurs = (rows: Assemblages['rows'], column: number): boolean =>
  rows.some((row) => row[column] > 0);

export const occurringTaxa = ({ taxa, rows }: Assemblages): string[] =>
  taxa.filter((_, column) => occurs(rows, column));

/** The table without the taxa that never occur in it. */
export function keepOccurring<Table extends Assemblages>(table: Table): Table {
  const taxa = occurringTaxa(table);
  return { ...table, taxa, rows: alignTaxa(table, taxa) };
}
