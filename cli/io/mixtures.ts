// Stored mixtures: mixtures.csv on the standardised scale, and parameters.csv with each variable's centre and scale.
import { InputError } from '../../dsl/index.js';
import type { LayerMixtures } from '../../models/layer-mixtures.js';
import { rounded } from '../../models/wording.js';
import { chooseVariables, groupBySample, numberAt } from './mdp.js';
import { findColumn } from './places.js';
import {
  atHeader,
  cellError,
  columnNames,
  quoted,
  type Row,
  rowsBySample,
  type TextTable,
} from './text-table.js';

/** Weights that were rounded to two decimals may miss 1 by this much. */
const WEIGHT_TOLERANCE = 0.05;

/** The first of the named columns that the table has. */
function columnOf(table: TextTable, ...wanted: string[]): number {
  const names = columnNames(table);
  const found = wanted.find((name) => names.includes(name));
  if (found !== undefined) return names.indexOf(found) + 1;
  throw new InputError(
    `${atHeader(table)}: no column after the first is called ${wanted.map(quoted).join(' or ')}. ` +
      "Lay the file out as 'varve history --mdp' writes it.",
  );
}

function parameterRows(parameters: TextTable, variables: readonly string[]): Row[] {
  const rows = rowsBySample(parameters);
  return variables.map((name) => {
    const row = rows.get(name);
    if (row) return row;
    throw new InputError(
      `${parameters.file}: no row starts with ${quoted(name)}. Add one with that variable's centre and scale.`,
    );
  });
}

export function toMixtures(
  table: TextTable,
  parameters: TextTable,
  wanted?: readonly string[],
): LayerMixtures {
  const present = columnNames(table).flatMap((name) => /^mean_(.+)/s.exec(name)?.[1] ?? []);
  if (present.length === 0) columnOf(table, 'mean_VARIABLE');
  const variables = chooseVariables(table, present, wanted);
  const weightColumn = columnOf(table, 'weight');
  const meanColumns = variables.map((name) => columnOf(table, `mean_${name}`));
  const precisionColumns = variables.map((name) => columnOf(table, `precision_${name}`, 'precision'));
  const groups = groupBySample(table);
  const layers = Array.from(groups.values(), (rows) => {
    const components = rows.map((row) => ({
      weight: numberAt(table, row, weightColumn, 'weight'),
      means: meanColumns.map((column) => numberAt(table, row, column)),
      precisions: precisionColumns.map((column) => numberAt(table, row, column, 'positive')),
    }));
    const total = components.reduce((sum, { weight }) => sum + weight, 0);
    if (Math.abs(total - 1) > WEIGHT_TOLERANCE) {
      const problem = `the sample's weights sum to ${rounded(total)}, not 1. Look for a row that is missing or repeated.`;
      throw cellError(table, rows[0], weightColumn, problem);
    }
    // Weights that were written in full stay as they are, so that a run from them repeats the first.
    const divisor = Math.abs(total - 1) < 1e-12 ? 1 : total;
    return components.flatMap((each) => (each.weight > 0 ? { ...each, weight: each.weight / divisor } : []));
  });
  const rows = parameterRows(parameters, variables);
  return {
    samples: [...groups.keys()],
    variables,
    layers,
    centres: rows.map((row) => numberAt(parameters, row, columnOf(parameters, 'centre'))),
    scales: rows.map((row) => numberAt(parameters, row, columnOf(parameters, 'scale'), 'positive')),
  };
}

/** Those of `eta` and `phi` that parameters.csv gives. */
export function toWalkSettings(
  parameters: TextTable,
  variables: readonly string[],
): Record<string, number[]> {
  const rows = parameterRows(parameters, variables);
  const entries = ['eta', 'phi'].flatMap((name) => {
    const column = findColumn(parameters, new RegExp(`^${name}$`, 'i'));
    if (column < 0 || rows.every(({ cells }) => cells[column] === '')) return [];
    return [[name, rows.map((row) => numberAt(parameters, row, column, 'positive'))] as const];
  });
  return Object.fromEntries(entries);
}
