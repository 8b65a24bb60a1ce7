// The training sites of a validation, with what was predicted for them.
import { groupRows, type Row, type Run } from '../run.js';

export interface Site {
  readonly observed: number;
  readonly mean: number;
  readonly lower: number;
  readonly upper: number;
}

/** Those that have a prediction. */
export const sitesOf = (rows: readonly Row[]): Site[] =>
  rows
    .map((row) => ({
      observed: row.number('observed'),
      mean: row.number('mean'),
      lower: row.number('q025'),
      upper: row.number('q975'),
    }))
    .filter(({ mean }) => Number.isFinite(mean));

export const isCovered = ({ observed, lower, upper }: Site): boolean =>
  lower <= observed && observed <= upper;

/** For each variable of `validate`. */
export function validatedSites(run: Run): [variable: string, sites: Site[]][] {
  const rows = (run.command === 'validate' && run.table('predictions')?.rows) || [];
  return [...groupRows(rows, 'variable')]
    .map(([variable, own]): [string, Site[]] => [variable, sitesOf(own)])
    .filter(([, sites]) => sites.length > 0);
}
