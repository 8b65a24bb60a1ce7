// A table of cores: a row for each, with its name, its place, its modern values and its files.
import { parseDecimal } from '../../models/decimal.js';
import type { Place } from '../../models/index.js';
import { findColumn, toPlaces } from './places.js';
import { beside } from './read-table.js';
import { cellError, columnNames, quoted, type Row, rowsBySample, type TextTable } from './text-table.js';
import { MISSING_CODE } from './training.js';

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
  const column = table.header.cells.indexOf(variable, 1);
  const alike = table.header.cells.findIndex((name) => name.toLowerCase() === variable.toLowerCase());
  if (column < 0 && alike >= 0) {
    const problem = `today's values are read only from a column ${quoted(variable)} after the cores' names. Rename or move this one.`;
    throw cellError(table, table.header, alike, problem);
  }
  const text = row.cells[column] ?? '';
  if (text === '') return undefined;
  const value = parseDecimal(text);
  if (!Number.isNaN(value) && !MISSING_CODE.test(text)) return value;
  const problem = Number.isNaN(value) ? 'is not a number' : 'looks like a code for a missing value';
  throw cellError(
    table,
    row,
    column,
    `${quoted(text)} ${problem}. Give today's value in digits, or leave it blank.`,
  );
}

export const toCoreSites = (table: TextTable, variables: readonly string[]): CoreSite[] =>
  toPlaces(table, table.rows).map((place, core) => ({
    place,
    modern: new Map(variables.map((variable) => [variable, readModern(table, table.rows[core], variable)])),
  }));
