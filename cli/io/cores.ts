// A table of cores: a row for each, with its name, its place, its modern values and its files.
import type { Place } from '../../models/index.js';
import { nameKey } from './layout/names.js';
import { measurementAt } from './missing.js';
import { findColumn, toPlaces } from './places.js';
import { beside } from './read-table.js';
import { cellError, columnNames, quoted, type Row, rowsBySample, type TextTable } from './text-table.js';

export interface ListedCore {
  readonly name: string;
  readonly row: Row;
  readonly coreFile: string;
  readonly agesFile: string;
  /** Whether the table names that file, so that it must exist whatever the model. */
  readonly agesNamed: boolean;
}

export interface CoreSite {
  readonly place?: Place;
  /** By variable. */
  readonly modern: ReadonlyMap<string, number | undefined>;
}

/** Files are found from the table's own folder. */
export function listCores(table: TextTable): ListedCore[] {
  columnNames(table);
  const columns = [/^(core_)?file$/i, /^ages(_file)?$/i].map((heading) => findColumn(table, heading));
  return [...rowsBySample(table)].map(([name, row]) => {
    const [core, ages] = columns.map((column) => row.cells[column] ?? '');
    return {
      name,
      row,
      coreFile: beside(table, core || `core-${name}.csv`),
      agesFile: beside(table, ages || `core-${name}-ages.csv`),
      agesNamed: ages !== '',
    };
  });
}

function readModern(table: TextTable, row: Row, variable: string): number | undefined {
  const { cells } = table.header;
  const exact = cells.indexOf(variable, 1);
  const column = exact > 0 ? exact : cells.findLastIndex((name) => nameKey(name) === nameKey(variable));
  if (column === 0) {
    const problem = `today's values are read only from a column ${quoted(variable)} after the cores' names. Rename or move this one.`;
    throw cellError(table, table.header, 0, problem);
  }
  const value = column < 0 ? NaN : measurementAt(table, row, column);
  return Number.isNaN(value) ? undefined : value;
}

export const toCoreSites = (table: TextTable, variables: readonly string[]): CoreSite[] =>
  toPlaces(table, table.rows).map((place, core) => ({
    place,
    modern: new Map(variables.map((variable) => [variable, readModern(table, table.rows[core], variable)])),
  }));
