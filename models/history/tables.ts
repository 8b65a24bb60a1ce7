// The results of `history` as tables, in the user's units.
import { createRandom } from '../../dsl/index.js';
import { summaryTable } from '../../inference/index.js';
import type { Table } from '../calibration.js';
import type { LayerMixtures } from '../layer-mixtures.js';
import { POSTERIOR_COLUMNS } from '../posterior.js';
import { gridTable, spreadCells, type WalkDraws } from './bridges-grid.js';
import { isLearnt, type Walk, type WalkSetting, YEARS_PER_KA } from './problem.js';
import type { HistoryDraws } from './sample.js';

interface Results extends HistoryDraws {
  readonly mixtures: LayerMixtures;
  readonly walk: Walk;
  /** For each layer from the youngest, its place among the samples. */
  readonly order: readonly number[];
  /** The chronologies in years BP, youngest layer first. */
  readonly years: readonly (readonly number[])[];
  readonly grid: readonly number[];
}

const fixedValue = (setting: WalkSetting, variable: number): number | undefined =>
  isLearnt(setting) ? undefined : typeof setting === 'number' ? setting : setting[variable];

/** Each variable's draws in the user's units. */
export function walksOf(
  { samples, chronology, isNig, years }: Pick<Results, 'samples' | 'chronology' | 'isNig' | 'years'>,
  { variables, centres, scales }: Pick<LayerMixtures, 'variables' | 'centres' | 'scales'>,
): WalkDraws[] {
  const layers = years[0].length;
  const [climate, v] = [samples.get('climate').values, samples.get('v').values];
  const width = variables.length;
  return variables.map((variable, j) => {
    const along = (all: Float64Array, length: number, draw: number): Float64Array =>
      new Float64Array(length).map((_, i) => all[(draw * length + i) * width + j]);
    function valueOf(name: string, draw: number): number {
      const setting = samples.model.variable(name);
      return 'values' in setting ? setting.values[j] : samples.get(name).values[draw * width + j];
    }
    return {
      variable,
      count: chronology.length,
      at: (draw) => ({
        ages: years[chronology[draw]],
        values: along(climate, layers, draw).map((value) => centres[j] + scales[j] * value),
        variances: along(v, layers - 1, draw).map((variance) => variance * scales[j] ** 2),
        shape: isNig
          ? valueOf('eta', draw) * valueOf('phi', draw) * (scales[j] / YEARS_PER_KA) ** 2
          : undefined,
      }),
    };
  });
}

/** A row for each layer, and one for each step to the next older layer, in the order of the samples. */
function layerTables({ samples, chronology, mixtures, order, years }: Results): Table[] {
  const { variables, centres, scales } = mixtures;
  const draws = new Float64Array(chronology.length);
  function spread(name: string, element: number, change: (value: number) => number): number[] {
    const { values } = samples.get(name);
    const stride = values.length / draws.length;
    for (let i = 0; i < draws.length; i++) draws[i] = change(values[i * stride + element]);
    return spreadCells(draws)[0];
  }
  const ages = order.map((_, layer) => years.reduce((sum, each) => sum + each[layer], 0) / years.length);
  const ageSds = ages.map((mean, layer) =>
    Math.sqrt(
      years.reduce((sum, each) => sum + (each[layer] - mean) ** 2, 0) / Math.max(1, years.length - 1),
    ),
  );
  const layers = [...order.keys()].sort((a, b) => order[a] - order[b]);
  const rowsOf = (among: number[], cells: (layer: number, j: number) => number[]): Table['rows'] =>
    variables.flatMap((variable, j) =>
      among.map((layer) => [mixtures.samples[order[layer]], variable, ...cells(layer, j)]),
    );
  return [
    {
      name: 'reconstruction',
      columns: ['sample', 'variable', ...POSTERIOR_COLUMNS, 'age', 'age_sd'],
      rows: rowsOf(layers, (layer, j) => [
        ...spread('climate', layer * variables.length + j, (value) => centres[j] + scales[j] * value),
        ages[layer],
        ageSds[layer],
      ]),
    },
    {
      name: 'volatility',
      columns: ['sample', 'variable', ...POSTERIOR_COLUMNS, 'age', 'next_age', 'scale'],
      rows: rowsOf(
        layers.filter((layer) => layer < order.length - 1),
        (layer, j) => [
          ...spread('v', layer * variables.length + j, (variance) => scales[j] * Math.sqrt(variance)),
          ages[layer],
          ages[layer + 1],
          scales[j],
        ],
      ),
    },
  ];
}

/** The climates and a learnt `variance` in the user's units. `v`, `eta` and `phi` stay on the standardised scale. */
function summaryInUnits({ samples, mixtures: { centres, scales } }: Results): Table {
  const changes: Record<string, (value: number, j: number) => number> = {
    climate: (value, j) => centres[j] + scales[j] * value,
    variance: (value, j) => value * scales[j] ** 2,
  };
  const tensors = new Map(
    samples.names.map((name) => {
      const [tensor, change] = [samples.get(name), changes[name]];
      if (!change) return [name, tensor];
      return [name, { ...tensor, values: tensor.values.map((value, i) => change(value, i % scales.length)) }];
    }),
  );
  const names = ['climate', ...samples.names.filter((name) => name !== 'climate')];
  return summaryTable({ ...samples, get: (name) => tensors.get(name)! }, names);
}

/** The stored form of the mixtures, which `varve history --mixtures` reads back. */
function mixtureTables({ mixtures, walk }: Results): Table[] {
  const { samples, variables, layers, centres, scales } = mixtures;
  const spherical = layers
    .flat()
    .every(({ precisions }) => precisions.every((each) => each === precisions[0]));
  const precisionColumns = spherical ? ['precision'] : variables.map((name) => `precision_${name}`);
  const settings = (j: number): (number | undefined)[] =>
    walk.kind === 'nig' ? [fixedValue(walk.eta, j), fixedValue(walk.phi, j)] : [undefined, undefined];
  return [
    {
      name: 'mixtures',
      columns: [
        'sample',
        'component',
        'weight',
        ...variables.map((name) => `mean_${name}`),
        ...precisionColumns,
      ],
      rows: layers.flatMap((components, i) =>
        components.map(({ weight, means, precisions }, g) => [
          samples[i],
          g + 1,
          weight,
          ...means,
          ...precisions.slice(0, precisionColumns.length),
        ]),
      ),
    },
    {
      name: 'parameters',
      columns: ['dimension', 'centre', 'scale', 'eta', 'phi'],
      rows: variables.map((name, j) => [name, centres[j], scales[j], ...settings(j)]),
    },
  ];
}

export const historyTables = (results: Results): Table[] => [
  ...layerTables(results),
  gridTable(walksOf(results, results.mixtures), results.grid, createRandom(results.samples.seed, 'bridges')),
  summaryInUnits(results),
  ...mixtureTables(results),
];
