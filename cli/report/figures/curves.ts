// Each model's responses, as percentages, from the tables that it wrote.
import type { Key } from '../figure.js';
import { groupRows, type Row, type Run } from '../run.js';
import { COLOUR } from '../theme.js';

/** What is drawn for one taxon. */
export interface Curve {
  readonly line?: readonly { x: number; y: number; low?: number; high?: number; ifPresent?: number }[];
  readonly niche?: { readonly optimum: number; readonly tolerance: number };
}

export interface Curves {
  of(taxon: string): Curve | undefined;
  readonly caption: string;
  readonly legend: readonly Key[];
}

type Source = (run: Run, variable: string, grid: readonly number[]) => Curves | undefined;

const EXPECTED: Key = { label: 'Expected percentage', colour: COLOUR.main, shape: 'line' };

const byName = (rows: readonly Row[], column: string): Map<string, Row> =>
  new Map(rows.map((row) => [row.text(column), row]));

/** A formula or a user's file may have changed the curve while it kept the parameters' names. */
const isUnchanged = ({ record }: Run, ...models: string[]): boolean =>
  models.includes(record.model ?? '') &&
  record.inputs.model === undefined &&
  (record.options.response ?? undefined) === undefined;

/** Holden et al. 2017, equations 10 to 12. */
const bumper: Source = (run, variable, grid) => {
  const table = run.table('taxon-parameters', variable);
  if (!table || !isUnchanged(run, 'bumper')) return undefined;
  const taxa = byName(table.rows, 'taxon');
  return {
    of(taxon) {
      const row = taxa.get(taxon);
      const line =
        row &&
        grid.map((x) => {
          const bell = Math.exp(-0.5 * ((x - row.number('optimum')) / row.number('tolerance')) ** 2);
          const scale = row.number('abundance') * bell;
          // The mean of an exponential that is cut off at 100%.
          const ifPresent = scale - 100 / Math.expm1(100 / scale);
          return {
            x,
            ifPresent,
            y: ifPresent * row.number('presence') * bell ** row.number('tolerance_scaling'),
          };
        });
      return line && { line };
    },
    caption:
      "The curves are at each taxon's posterior mean parameters: its mean abundance where it is present, and that times " +
      'its probability of presence. Abundances are exponential and cut off at 100%, so no mean can pass 50%.',
    legend: [EXPECTED, { label: 'Abundance where present', colour: COLOUR.accent, shape: 'dashed' }],
  };
};

/** The mean of the Dirichlet-multinomial: each response over the sum of all. The exponent has no ½. */
const bummer: Source = (run, variable, grid) => {
  if (!isUnchanged(run, 'bummer', 'spatiotemporal')) return undefined;
  const rows = (run.table('per-sample-summary', variable) ?? run.table('summary', variable))?.rows ?? [];
  const parameters = byName(rows, 'parameter');
  const responses = new Map<string, number[]>();
  for (const name of parameters.keys()) {
    if (!name.startsWith('alpha[')) continue;
    const taxon = name.slice('alpha['.length, -1);
    const [peak, optimum, tolerance] = ['alpha', 'beta', 'gamma'].map(
      (each) => parameters.get(`${each}[${taxon}]`)?.number('mean') ?? NaN,
    );
    responses.set(
      taxon,
      grid.map((x) => peak * Math.exp(-(((x - optimum) / tolerance) ** 2))),
    );
  }
  const totals = grid.map((_, k) => [...responses.values()].reduce((sum, response) => sum + response[k], 0));
  return {
    of(taxon) {
      const line = responses
        .get(taxon)
        ?.map((response, k) => ({ x: grid[k], y: (100 * response) / totals[k] }));
      return line && { line };
    },
    caption:
      "A curve is the taxon's response as a share of all taxa's responses, at their posterior mean parameters. " +
      'So it need not be a bell, though each response is.',
    legend: [EXPECTED],
  };
};

/** For each row of responses.csv, the sum of all taxa's mean responses at its place. */
export function responseTotals(rows: readonly Row[], variables: readonly string[]): (row: Row) => number {
  const place = (row: Row): string => variables.map((variable) => row.text(variable)).join();
  const totals = new Map<string, number>();
  for (const row of rows) totals.set(place(row), (totals.get(place(row)) ?? 0) + row.number('mean'));
  return (row) => totals.get(place(row))!;
}

/** The variables that span responses.csv. */
export const latticeOf = (run: Run, columns: readonly string[]): string[] =>
  columns[0] === 'taxon' && columns.at(-4) === 'mean' && run.record.variables.includes(columns[1])
    ? columns.slice(1, -4)
    : [];

const zimDp: Source = (run, variable) => {
  const table = run.table('responses', variable);
  if (!table || latticeOf(run, table.columns).length !== 1) return undefined;
  const [taxa, totalAt] = [groupRows(table.rows, 'taxon'), responseTotals(table.rows, [variable])];
  return {
    of(taxon) {
      const line = taxa.get(taxon)?.map((row) => {
        const [y, low, high] = ['mean', 'q025', 'q975'].map((column) =>
          Math.min(100, (100 * row.number(column)) / totalAt(row)),
        );
        return { x: row.number(variable), y, low, high };
      });
      return line && { line };
    },
    caption:
      "A curve is the taxon's posterior mean response, with its 95% band, as a share of all taxa's mean responses. " +
      'It leaves out the absences that the model puts down to other causes, which raise the shares of the other taxa.',
    legend: [
      { ...EXPECTED, label: 'Share of the responses' },
      { label: '95% band', colour: COLOUR.band, shape: 'band' },
    ],
  };
};

const weightedAverages: Source = (run, variable) => {
  const table = run.table('coefficients', variable);
  if (!table?.columns.includes('optimum')) return undefined;
  const taxa = byName(table.rows, 'taxon');
  return {
    of(taxon) {
      const row = taxa.get(taxon);
      return row && { niche: { optimum: row.number('optimum'), tolerance: row.number('tolerance') } };
    },
    caption:
      "The model fits no curves. A taxon's optimum and tolerance are its weighted mean and standard deviation.",
    legend: [
      { label: 'Optimum', colour: COLOUR.main, shape: 'line' },
      { label: '± tolerance', colour: COLOUR.band, shape: 'band' },
    ],
  };
};

export const SOURCES: readonly Source[] = [bumper, bummer, zimDp, weightedAverages];
