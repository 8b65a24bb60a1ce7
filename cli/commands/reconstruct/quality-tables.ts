// The tables that every reconstruction gets, whatever its calibration: analogues, diversity and the main taxa.
import {
  alignTaxa,
  analogueQuality,
  type Assemblages,
  hillN2,
  holdsTaxa,
  type Table,
  type TrainingSet,
} from '../../../models/index.js';
import { mainTaxa } from '../../../models/quality/main-taxa.js';
import { asPercentages, type UnitChoices } from '../../../models/quality/percentages.js';
import type { Cell } from '../../io/csv-writer.js';

/** One proxy: a training set with each variable, and the cores that it is applied to. */
export interface Checked {
  readonly trainingSets: readonly TrainingSet[];
  /** With names, the tables get a column `core`. */
  readonly cores: readonly (Assemblages & { readonly name?: string })[];
}

/** Rows for each core, below any that belong to none. */
export function coreTable(
  name: string,
  columns: readonly string[],
  cores: Checked['cores'],
  rowsOf: (core: number) => Cell[][],
  common: readonly Cell[][] = [],
): Table {
  const named = cores[0].name !== undefined;
  const marked = (rows: readonly Cell[][], core?: string): readonly Cell[][] =>
    named ? rows.map((row) => [...row, core]) : rows;
  return {
    name,
    columns: named ? [...columns, 'core'] : columns,
    rows: [...marked(common), ...cores.flatMap((core, c) => marked(rowsOf(c), core.name))],
  };
}

export function analogueTables(
  { trainingSets, cores }: Checked,
  units: UnitChoices,
  warn: (message: string) => void,
): Table[] {
  const results = cores.map((core) => {
    const about = cores.length > 1 ? `Core '${core.name}': ` : '';
    return analogueQuality(trainingSets[0], core, { ...units, warn: (message) => warn(about + message) });
  });
  return [
    coreTable('analogue-quality', ['sample', 'site', 'distance', 'percentile', 'quality'], cores, (c) =>
      results[c].closest.map((each, s) => [
        cores[c].samples[s],
        each?.site,
        each?.distance,
        each?.percentile,
        each?.quality,
      ]),
    ),
    {
      name: 'training-distances',
      columns: ['percentile', 'distance'],
      rows: results[0].percentiles.map((distance, percent) => [percent, distance]),
    },
  ];
}

function diversityRows(set: string, table: Assemblages, units: UnitChoices['units']): Cell[][] {
  const { samples, taxa } = hillN2(table, { units });
  return Object.entries({ sample: samples, taxon: taxa }).flatMap(([kind, items]) =>
    items.map(({ name, occurrences, n2 }) => [set, kind, name, occurrences, n2]),
  );
}

export const diversityTable = ({ trainingSets, cores }: Checked, { units, coreUnits }: UnitChoices): Table =>
  coreTable(
    'diversity',
    ['set', 'kind', 'name', 'occurrences', 'n2'],
    cores,
    (c) => diversityRows('core', cores[c], coreUnits),
    diversityRows('training', trainingSets[0], units),
  );

function percentRows(table: Assemblages, taxa: readonly string[]): [string, string, number][] {
  const rows = alignTaxa(table, taxa);
  return taxa.flatMap((taxon, k) =>
    rows.map((row, s): [string, string, number] => [table.samples[s], taxon, row[k]]),
  );
}

const PERCENT_COLUMNS = ['sample', 'taxon', 'percent'];

/** A site that lacks one variable is in the sets of the others only. */
function allSites(sets: Checked['trainingSets']): Assemblages {
  const sites = new Map(
    sets.flatMap(({ samples, rows }) => samples.map((sample, s) => [sample, rows[s]] as const)),
  );
  return { ...sets[0], samples: [...sites.keys()], rows: [...sites.values()] };
}

/** For plots against the variable: the taxa in `first`, then the set's own main ones. Absences have no row. */
export function trainingTables(
  trainingSets: Checked['trainingSets'],
  units: UnitChoices,
  first: readonly string[] = [],
): Table[] {
  const modern = asPercentages(allSites(trainingSets), 'training', units);
  const taxa = [...new Set([...first, ...mainTaxa([modern])])];
  return [
    {
      name: 'main-taxa-training',
      columns: PERCENT_COLUMNS,
      rows: percentRows(modern, taxa).filter(([, , percent]) => percent > 0),
    },
    {
      name: 'training-sites',
      columns: ['sample', 'variable', 'observed'],
      rows: trainingSets.flatMap(({ samples, rows, variable, environment }) =>
        samples.flatMap((sample, site) =>
          holdsTaxa(rows[site]) ? [[sample, variable, environment[site]]] : [],
        ),
      ),
    },
  ];
}

/** What a stratigraphic diagram needs, and a plot of each of its taxa against the variable. */
export function mainTaxonTables({ trainingSets, cores }: Checked, units: UnitChoices): Table[] {
  const fossil = cores.map((core) => asPercentages(core, 'core', units));
  const taxa = mainTaxa(fossil);
  return [
    coreTable('main-taxa', PERCENT_COLUMNS, cores, (c) => percentRows(fossil[c], taxa)),
    ...trainingTables(trainingSets, units, taxa),
  ];
}
