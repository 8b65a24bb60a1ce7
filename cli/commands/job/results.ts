// Results as cells of a table, and as text for people.
import {
  type Calibration,
  type Performance,
  type Posterior,
  type RunResult,
  summarisePosterior,
  type Table,
} from '../../../models/index.js';
import { POSTERIOR_COLUMNS } from '../../../models/posterior.js';
import { rounded } from '../../../models/wording.js';
import type { Cell } from '../../io/csv-writer.js';
import { alignColumns } from '../../terminal.js';

export const SCORE_COLUMNS: Readonly<Record<string, keyof Performance>> = {
  rmsep: 'rmsep',
  r2: 'r2',
  mean_bias: 'meanBias',
  max_bias: 'maxBias',
  coverage95: 'coverage95',
  crps: 'crps',
  predicted: 'predicted',
};

/** The table with further columns: `cells` has a row for each of its rows. */
export const extended = (table: Table, columns: readonly string[], cells: readonly Cell[][]): Table => ({
  name: table.name,
  columns: [...table.columns, ...columns],
  rows: Array.from(table.rows, (row, index) => [...row, ...cells[index]]),
});

export function posteriorCells(posterior: Posterior | undefined): Cell[] {
  const summary = posterior && summarisePosterior(posterior);
  return POSTERIOR_COLUMNS.map((column) => summary?.[column]);
}

function shown(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return cell === undefined || Number.isNaN(cell) ? '-' : rounded(cell);
}

export const tableLines = (rows: readonly (readonly Cell[])[]): string[] =>
  alignColumns(rows.map((row) => row.map(shown)));

/** A heading for each variable, with the figures of its fit. */
export const summaryLines = (
  model: string,
  results: readonly Pick<RunResult, 'variable' | 'summary'>[],
): string[] =>
  results.flatMap(({ variable, summary }) => [
    `${variable} by ${model}`,
    ...tableLines(Object.entries(summary)).map((line) => `  ${line}`),
    '',
  ]);

/** As `summaryLines`, but one fit to all the variables has one set of figures. */
export function fitLines(
  { name, fitJointly }: Calibration,
  results: readonly Pick<RunResult, 'variable' | 'summary'>[],
): string[] {
  const variable = results.map((result) => result.variable).join(', ');
  return summaryLines(name, fitJointly ? [{ ...results[0], variable }] : results);
}
