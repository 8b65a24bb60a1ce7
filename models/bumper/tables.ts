// BUMPER's own result files.
import type { GridPosterior } from '../../inference/index.js';
import type { Table } from '../calibration.js';
import type { Posterior } from '../posterior.js';
import type { Evidence, Likelihoods } from './likelihoods.js';
import type { Scales } from './scales.js';

/** Each column of weighted parameters, with the variable that it averages. */
const PARAMETERS = {
  optimum: 'optimum',
  tolerance: 'tolerance',
  abundance: 'peakAbundance',
  tolerance_scaling: 'scaling',
  presence: 'peakPresence',
};

/** `added` are a variant's own unknowns. Each that has one value for a taxon gets a last column. */
export function taxaTable(
  taxa: readonly string[],
  grid: GridPosterior,
  { occurrences }: Scales,
  added: readonly string[] = [],
): Table {
  const means = Object.values(grid.means(...Object.values(PARAMETERS)));
  const own = Object.entries(added.length > 0 ? grid.means(...added) : {}).filter(
    ([, { axes }]) => axes.length === 1,
  );
  const columns = [
    ...means.map(({ values }) => values),
    grid.unpruned().values,
    occurrences,
    ...own.map(([, { values }]) => values),
  ];
  return {
    name: 'taxon-parameters',
    columns: [
      'taxon',
      ...Object.keys(PARAMETERS),
      'significant_curves',
      'occurrences',
      ...own.map(([name]) => name),
    ],
    rows: taxa.map((taxon, k) => [taxon, ...columns.map((column) => column[k])]),
  };
}

export interface Reconstructed {
  readonly samples: readonly string[];
  readonly taxa: readonly string[];
  readonly points: readonly number[];
  readonly evidence: Evidence;
  readonly posteriors: readonly (Posterior | undefined)[];
}

export function sampleTables(likelihoods: Likelihoods, reconstructed: Reconstructed): Table[] {
  const { samples, taxa, points, evidence, posteriors } = reconstructed;
  const grid = points.map(String);
  function* curves(): Iterable<(string | number)[]> {
    for (const { sample, taxon, curve } of likelihoods.curves(evidence)) {
      yield [samples[sample], taxa[taxon], evidence.rows[sample][taxon], ...curve];
    }
  }
  return [
    {
      name: 'posteriors',
      columns: ['sample', ...grid],
      rows: posteriors.map((posterior, i) => [
        samples[i],
        ...points.map((_, k) => (posterior?.kind === 'grid' ? posterior.probabilities[k] : undefined)),
      ]),
    },
    { name: 'likelihoods', columns: ['sample', 'taxon', 'percentage', ...grid], rows: curves() },
  ];
}
