// Results as cells of a table, and as text for people.
import { type Posterior, type RunResult, summarisePosterior } from '../../models/index.js';
import { rounded } from '../../models/wording.js';
import type { Cell } from '../io/csv-writer.js';
import { alignColumns } from '../terminal.js';

export const POSTERIOR_COLUMNS = ['mean', 'sd', 'q025', 'q50', 'q975'] as const;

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
