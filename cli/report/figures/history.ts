// The climate on a regular grid of ages, over each layer's own posterior (Parnell et al., Figure 4).
import * as Plot from '@observablehq/plot';
import { ageLabel } from '../core-axis.js';
import type { Figure, Key, Panel } from '../figure.js';
import { groupRows, type Row, type Run } from '../run.js';
import { COLOUR } from '../theme.js';
import { type Bar, marginalsOf } from './marginals.js';
import { extent } from './ranges.js';

/** A tint of the accent. */
const HISTORY_BAND = '#f2b98c';

const REGIONS: Key[] = [
  { label: 'One sample alone: densest 95%', colour: COLOUR.band, shape: 'band' },
  { label: 'Densest 50%', colour: COLOUR.main, shape: 'line' },
];
const INTERVALS: Key[] = [{ label: 'One sample alone: 95% interval', colour: COLOUR.main, shape: 'line' }];

/** The same for a history and its volatility, so that one can be read above the other. */
export function ageAxis(run: Run): Panel['x'] {
  const rows = ['history', 'reconstruction'].flatMap((name) => run.table(name)?.rows ?? []);
  const domain = extent(rows.map((row) => row.number('age')));
  return { label: ageLabel(run), domain, tickFormat: '~f', inset: 6 };
}

/** The rows of history.csv for each variable, if it is that of one walk. */
export function walksOf(run: Run): [variable: string, rows: Row[]][] {
  const table = run.table('history');
  return table?.columns.includes('volatility_q50') ? [...groupRows(table.rows, 'variable')] : [];
}

export const cell =
  (column: string) =>
  (row: Row): number =>
    row.number(column);

function bars(data: readonly Bar[], stroke: string, layers: number): Plot.Markish {
  const strokeWidth = Math.max(0.6, Math.min(5, 300 / layers));
  return Plot.ruleX(data, { x: 'age', y1: 'from', y2: 'to', stroke, strokeWidth });
}

export const history: Figure = (run) =>
  walksOf(run).map(([variable, rows]) => {
    const marginals = marginalsOf(run, variable);
    const { outer = [], inner = [] } = marginals ?? {};
    const layers = new Set(outer.map(({ age }) => age)).size;
    const [x, lower, upper] = ['age', 'q025', 'q975'].map(cell);
    const [line, band] = marginals ? [COLOUR.accent, HISTORY_BAND] : [COLOUR.main, COLOUR.band];
    const legend: Key[] = [
      { label: 'Median of the history', colour: line, shape: 'line' },
      { label: 'Its 95% interval', colour: band, shape: 'band' },
      ...(inner.length > 0 ? REGIONS : marginals ? INTERVALS : []),
    ];
    return {
      name: `history-${variable}`,
      title: `History of ${variable}`,
      caption:
        'The posterior on a regular grid of ages, between the samples as well as at them.' +
        (marginals ? ' Each bar is what one sample says without the others, at its mean age.' : '') +
        (inner.length > 0 ? ' A broken bar has several modes.' : ''),
      panels: [
        {
          height: 270,
          marginLeft: 64,
          x: ageAxis(run),
          y: { label: variable, nice: true },
          marks: [
            inner.length > 0 ? bars(outer, COLOUR.band, layers) : null,
            Plot.areaY(rows, { x, y1: lower, y2: upper, fill: band }),
            bars(inner, COLOUR.main, 2 * layers),
            inner.length === 0 && marginals ? bars(outer, COLOUR.main, Math.max(300, layers)) : null,
            Plot.line(rows, { x, y: cell('q50'), stroke: line, strokeWidth: rows.length > 300 ? 0.7 : 2 }),
          ],
        },
      ],
      legend,
    };
  });
