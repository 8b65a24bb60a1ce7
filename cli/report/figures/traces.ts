// Traces and rank plots (Vehtari et al. 2021, section 4.5) of the parameters that mix worst.
import * as Plot from '@observablehq/plot';
import { counted } from '../../../models/wording.js';
import type { Drawing, Figure, Panel } from '../figure.js';
import { groupRows, type Row, type Run } from '../run.js';
import { REFERENCE, seriesColour, SERIES, shortened } from '../theme.js';

const MOST_BINS = 20;
const LEAST_PER_BIN = 10;

/** For each chain, how many of its draws fall in each of `bins` equal parts of all draws' ranks. Ties are shared out. */
export function rankCounts(chains: readonly (readonly number[])[], bins: number): number[][] {
  const draws = chains
    .flatMap((values, chain) => values.map((value) => ({ value, chain })))
    .sort((a, b) => a.value - b.value);
  const counts = chains.map(() => new Array<number>(bins).fill(0));
  const width = draws.length / bins;
  for (let from = 0, to = 1; from < draws.length; from = to++) {
    while (to < draws.length && draws[to].value === draws[from].value) to++;
    for (let bin = Math.floor(from / width); bin < bins && bin * width < to; bin++) {
      const share = (Math.min(to, (bin + 1) * width) - Math.max(from, bin * width)) / (to - from);
      for (let k = from; k < to; k++) counts[draws[k].chain][bin] += share;
    }
  }
  return counts;
}

function rankPanel(chains: readonly (readonly Row[])[]): Panel {
  const bins = Math.max(2, Math.min(MOST_BINS, Math.floor(chains[0].length / LEAST_PER_BIN)));
  const counts = rankCounts(
    chains.map((rows) => rows.map((row) => row.number('value'))),
    bins,
  );
  const even = chains[0].length / bins;
  const unit = 0.88 / Math.max(2 * even, ...counts.flat());
  const floors = chains.map((_, chain) => chain + 1.45);
  return {
    x: { domain: [0, 100], label: 'Rank among all draws (%)' },
    y: {
      domain: [chains.length + 0.5, 0.5],
      ticks: chains.map((_, chain) => chain + 1),
      tickFormat: 'd',
      tickSize: 0,
      label: 'Chain',
    },
    marks: [
      ...counts.map((own, chain) =>
        Plot.rect(own, {
          x1: (_, bin) => (100 * bin) / bins,
          x2: (_, bin) => (100 * (bin + 1)) / bins,
          y1: () => floors[chain],
          y2: (count: number) => floors[chain] - unit * count,
          fill: seriesColour(chain),
          insetRight: 0.6,
        }),
      ),
      Plot.ruleY(
        floors.map((floor) => floor - unit * even),
        { ...REFERENCE, stroke: 'black', strokeWidth: 0.7 },
      ),
    ],
  };
}

const tracePanel = (chains: readonly (readonly Row[])[]): Panel => ({
  marginLeft: 64,
  x: { label: 'Draw' },
  y: { label: 'Value', ticks: 4 },
  marks: chains.map((rows, chain) =>
    Plot.line(rows, {
      x: (row: Row) => row.number('draw'),
      y: (row: Row) => row.number('value'),
      stroke: seriesColour(chain),
      strokeWidth: rows.length > 200 ? 0.6 : 1,
    }),
  ),
});

function diagnostics(row?: Row): string {
  const shown = (column: string, digits: number): string => {
    const value = row?.number(column) ?? NaN;
    return Number.isNaN(value) ? 'unknown' : Number.isFinite(value) ? value.toFixed(digits) : 'infinite';
  };
  return `R-hat ${shown('rhat', 3)}, bulk ESS ${shown('ess_bulk', 0)}`;
}

function drawing(run: Run, name: string): Drawing[] {
  const table = run.table(name);
  if (!table?.rows.length) return [];
  const keys = table.columns.slice(0, table.columns.indexOf('parameter') + 1);
  const keyOf = (row: Row): string => keys.map((key) => row.text(key)).join(' ');
  const summary = name.replace('traces', 'summary');
  const parameters = [...new Set(table.rows.map(keyOf))].map((key) => ({
    key,
    chains: [
      ...groupRows(
        table.rows.filter((row) => keyOf(row) === key),
        'chain',
      ).values(),
    ],
    estimates: run.table(summary)?.rows.find((row) => keyOf(row) === key),
  }));
  const count = Math.max(...parameters.map(({ chains }) => chains.length));
  const step = Math.max(...parameters.map(({ chains: [rows] }) => (rows[1]?.number('draw') ?? 2) - 1));
  const { model, options, time } = run.record;
  const ofCalibration = time === undefined || name.startsWith('per-sample');
  const isCut =
    model === 'bummer' &&
    options.feedback === 'cut' &&
    ofCalibration &&
    parameters.some(({ key }) => key.startsWith('x['));
  const height = Math.max(170, 70 + 16 * count);
  return [
    {
      name,
      title: `Mixing of the chains${name === 'traces' ? '' : ` in ${summary}.csv`}`,
      caption:
        `The ${counted(parameters.length, 'parameter')} of ${summary}.csv with the highest R-hat or the least bulk ESS, after warm-up` +
        `${step > 1 ? `, with one draw in ${step} shown` : ''}. ` +
        (count > 1
          ? 'Chains that mix well overlap without drift, and each holds an even share of the ranks (dashed). '
          : 'A chain that mixes well has no drift, but one alone cannot show a mode that it has missed. ') +
        'R-hat should be below 1.01, and ESS at least 100 for each chain.' +
        (isCut
          ? ' Under feedback=cut a sample has no draws of its own, so x is its mean given each draw of the responses.'
          : ''),
      columns: count > 1 ? 2 : 1,
      panels: parameters.flatMap(({ key, chains, estimates }) =>
        count === 1
          ? [{ heading: `${shortened(key, 60)}: ${diagnostics(estimates)}`, height, ...tracePanel(chains) }]
          : [
              { heading: shortened(key, 44), height, ...tracePanel(chains) },
              { heading: diagnostics(estimates), height, ...rankPanel(chains) },
            ],
      ),
      legend: SERIES.slice(0, count).map((colour, chain) => ({
        label: `Chain ${Array.from({ length: Math.ceil((count - chain) / SERIES.length) }, (_, k) => chain + 1 + k * SERIES.length).join(', ')}`,
        colour,
        shape: 'line',
      })),
    },
  ];
}

export const traces: Figure = (run) =>
  run.record.files
    .filter((file) => /^(.*per-sample-)?traces(-.*)?\.csv$/.test(file))
    .flatMap((file) => drawing(run, file.slice(0, -'.csv'.length)));
