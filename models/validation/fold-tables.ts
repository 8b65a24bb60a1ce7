// The record of a validation's folds: enough to repeat them in another program.
import type { Table, TrainingSet } from '../calibration.js';
import { joinTables } from '../chains.js';
import { distanceKm } from '../places.js';
import type { Fold } from './folds.js';
import type { FoldResult } from './run-folds.js';

/** These depend on the sites and the seed alone, so they are the same for every variable and model. */
export const LAYOUT_TABLES: readonly string[] = ['folds', 'resamples'];
export const FOLD_FITS = 'fold-fits';

function foldsTable({ samples, places }: TrainingSet, folds: readonly Fold[]): Table {
  const placed = folds[0].kind === 'block' ? places : undefined;
  const nearest = (site: number, train: readonly number[]): number[] =>
    placed
      ? [train.reduce((least, other) => Math.min(least, distanceKm(placed[site]!, placed[other]!)), Infinity)]
      : [];
  return {
    name: 'folds',
    columns: ['sample', 'fold', 'training_sites', ...(placed ? ['nearest_km'] : [])],
    rows: folds.flatMap(({ name, train, test }) =>
      test.map((site) => [samples[site], name, train.length, ...nearest(site, train)]),
    ),
  };
}

function resamplesTable({ samples }: TrainingSet, folds: readonly Fold[]): Table {
  function* rows(): Generator<(string | number)[]> {
    for (const { name, train } of folds) {
      const copies = samples.map(() => 0);
      for (const site of train) copies[site]++;
      yield* samples.map((sample, site) => [sample, name, copies[site]]);
    }
  }
  return { name: 'resamples', columns: ['sample', 'fold', 'copies'], rows: { [Symbol.iterator]: rows } };
}

/** A site is predicted in many resamples, so its rows say in which. */
const inCycle = (table: Table, cycle: string): Table => ({
  ...table,
  rows: Array.from(table.rows, ([name, ...cells]) => [`${name} in cycle ${cycle}`, ...cells]),
});

export function foldTables(
  training: TrainingSet,
  folds: readonly Fold[],
  results: readonly FoldResult[],
): Table[] {
  const { kind } = folds[0];
  const diagnostics = results.flatMap((result, f) =>
    result.diagnostics.map((table) => (kind === 'resample' ? inCycle(table, folds[f].name) : table)),
  );
  const tables = diagnostics.length > 0 ? [joinTables(diagnostics)] : [];
  if (kind === 'site') return tables;
  const figures = results.flatMap(({ summary }, f) =>
    Object.entries(summary).map((entry) => [folds[f].name, ...entry]),
  );
  return [
    (kind === 'resample' ? resamplesTable : foldsTable)(training, folds),
    ...(figures.length > 0 ? [{ name: FOLD_FITS, columns: ['fold', 'figure', 'value'], rows: figures }] : []),
    ...tables,
  ];
}
