// The error at each number of components, or of analogues.
import * as Plot from '@observablehq/plot';
import type { Drawing, Figure } from '../figure.js';
import type { Row } from '../run.js';
import { COLOUR } from '../theme.js';

/** Each table, with its column of what is counted. */
const TABLES = { components: 'components', 'analogue-counts': 'analogues' };

function drawing(variable: string, what: string, rows: readonly Row[]): Drawing {
  const steps = rows.map((row) => ({
    count: row.number(what),
    rmsep: row.number('rmsep'),
    apparent: row.number('apparent_rmse'),
    selected: row.number('selected') === 1,
  }));
  const selected = steps.filter((step) => step.selected);
  const hasApparent = steps.some(({ apparent }) => Number.isFinite(apparent));
  const every = Math.ceil(steps.length / 12);
  const ticks = steps.map(({ count }) => count).filter((_, k) => k % every === 0);
  return {
    name: `error-by-${what}-${variable}`,
    title: `Error in ${variable} by number of ${what}`,
    caption:
      `Leave-one-out error of the whole training set, whatever scheme scored the run.` +
      selected.map(({ count }) => ` The fit to all sites uses ${count}.`).join('') +
      (hasApparent
        ? ' The apparent error is that of the sites that were fitted, and flatters the model.'
        : ''),
    panels: [
      {
        height: 230,
        x: { ticks, tickFormat: 'd', inset: 16, label: `Number of ${what}` },
        y: { zero: true, nice: true, insetTop: 8, label: `Root mean squared error of ${variable}` },
        marks: [
          hasApparent
            ? Plot.line(steps, { x: 'count', y: 'apparent', stroke: COLOUR.muted, strokeDasharray: '4 3' })
            : null,
          Plot.line(steps, { x: 'count', y: 'rmsep', stroke: COLOUR.main }),
          Plot.dot(steps, { x: 'count', y: 'rmsep', fill: COLOUR.main, r: 3 }),
          Plot.dot(selected, { x: 'count', y: 'rmsep', stroke: COLOUR.accent, r: 7 }),
        ],
      },
    ],
    legend: [
      { label: 'Leave-one-out (RMSEP)', colour: COLOUR.main, shape: 'line' },
      ...(hasApparent ? [{ label: 'Apparent', colour: COLOUR.muted, shape: 'dashed' } as const] : []),
      { label: 'Used', colour: COLOUR.accent, shape: 'ring' },
    ],
  };
}

export const components: Figure = (run) =>
  run.record.variables.flatMap((variable) =>
    Object.entries(TABLES).flatMap(([name, what]) => {
      const table = run.table(name, variable);
      // zim-dp has a table `components` too, of another kind.
      return table?.columns.includes('rmsep') && table.rows.length > 1
        ? [drawing(variable, what, table.rows)]
        : [];
    }),
  );
