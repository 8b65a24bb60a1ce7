// What several calibrations ask of a table of abundances.
import type { Assemblages } from './calibration.js';

/** The table's rows on the given taxa, matched by name: others are dropped, and missing ones are 0. */
export function alignTaxa(table: Assemblages, taxa: readonly string[]): Float64Array[] {
  const columnOf = new Map(table.taxa.map((taxon, column) => [taxon, column]));
  const columns = taxa.map((taxon) => columnOf.get(taxon) ?? -1);
  return table.rows.map((row) => {
    const aligned = new Float64Array(columns.length);
    for (let k = 0; k < aligned.length; k++) if (columns[k] >= 0) aligned[k] = row[columns[k]];
    return aligned;
  });
}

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
