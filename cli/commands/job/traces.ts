// traces.csv: the draws of the parameters that mix worst, which is all that a report needs of a run's chains.
import { worstMixing } from '../../../inference/diagnostics/traces.js';
import type { Table } from '../../../models/index.js';

const MOST_DRAWS = 500;

/** Nothing unless the table is a summary that has kept draws. A row is known by its cells up to `parameter`. */
export function tracesOf({ name, columns, rows, traces = [] }: Table): Table | undefined {
  if (traces.length === 0 || !name.endsWith('summary')) return undefined;
  const all = [...rows];
  const cell = (row: number, column: string): number => Number(all[row][columns.indexOf(column)]);
  const keys = columns.indexOf('parameter') + 1;
  const worst = worstMixing(
    traces.map((trace) => ({
      ...trace,
      rhat: cell(trace.row, 'rhat'),
      essBulk: cell(trace.row, 'ess_bulk'),
    })),
  );
  return {
    name: name.replace(/summary$/, 'traces'),
    columns: [...columns.slice(0, keys), 'chain', 'draw', 'value'],
    rows: worst.flatMap(({ row, chains }) =>
      chains.flatMap((draws, chain) => {
        const step = Math.ceil(draws.length / MOST_DRAWS);
        return Array.from({ length: Math.ceil(draws.length / step) }, (_, k) => [
          ...all[row].slice(0, keys),
          ...[chain + 1, k * step + 1, draws[k * step]],
        ]);
      }),
    ),
  };
}
