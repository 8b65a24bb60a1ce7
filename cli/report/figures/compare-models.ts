// Models on the same folds: their scores, the paired differences, and their predictions.
import * as Plot from '@observablehq/plot';
import type { Drawing, Figure, Panel } from '../figure.js';
import { groupRows, type Row } from '../run.js';
import { COLOUR, REFERENCE } from '../theme.js';
import { againstObserved } from './predicted.js';
import { extent } from './ranges.js';
import { namedRows } from './rows.js';
import { sitesOf } from './sites.js';

const SIGNIFICANCE = 0.05;
const LOSSES = { rmsep: 'RMSEP', crps: 'CRPS' };

/** A dot for each row, in the given order. */
export function scorePanel(
  rows: readonly Row[],
  name: string,
  column: string,
  label: string,
  target?: number,
): Panel {
  const at = { x: (row: Row) => row.number(column), y: (_: Row, k: number) => k };
  const marks = [
    target === undefined
      ? Plot.ruleY(rows, { y: at.y, x1: () => 0, x2: at.x, stroke: COLOUR.band, strokeWidth: 3 })
      : Plot.ruleX([target], REFERENCE),
    Plot.dot(rows, { ...at, fill: COLOUR.main, r: 3.5 }),
  ];
  const x = { label, nice: true, ticks: 4, inset: target === undefined ? 0 : 8 };
  return {
    ...namedRows(
      rows.map((row) => row.text(name)),
      marks,
    ),
    x,
  };
}

const scores = (variable: string, rows: readonly Row[]): Drawing => ({
  name: `scores-${variable}`,
  title: `Scores of the models for ${variable}`,
  caption:
    `On the ${rows[0].text('predicted')} sites that all models predicted, from the lowest RMSEP down. ` +
    'Lower is better, except for coverage, which is best at the dashed line.',
  columns: 2,
  panels: [
    { heading: 'Error of the mean', ...scorePanel(rows, 'model', 'rmsep', 'RMSEP') },
    { heading: 'Error of the whole posterior', ...scorePanel(rows, 'model', 'crps', 'CRPS') },
    { heading: 'Worst bias along the gradient', ...scorePanel(rows, 'model', 'max_bias', 'Maximum bias') },
    {
      heading: 'Coverage',
      ...scorePanel(rows, 'model', 'coverage95', 'Coverage of the 95% interval', 0.95),
    },
  ],
});

function differencePanel(rows: readonly Row[], label: string): Panel {
  const pairs = rows.map((row, y) => ({
    ...{ y, x: row.number('difference'), lower: row.number('lower'), upper: row.number('upper') },
    clear: row.number('p_holm') < SIGNIFICANCE,
  }));
  const names = rows.map((row) => `${row.text('model')} − ${row.text('against')}`);
  const marks = [
    Plot.ruleX([0], REFERENCE),
    Plot.ruleY(pairs, { y: 'y', x1: 'lower', x2: 'upper', stroke: COLOUR.main, strokeWidth: 1.5 }),
    Plot.dot(
      pairs.filter(({ clear }) => !clear),
      { x: 'x', y: 'y', stroke: COLOUR.main, fill: 'white', r: 3.5 },
    ),
    Plot.dot(
      pairs.filter(({ clear }) => clear),
      { x: 'x', y: 'y', fill: COLOUR.accent, r: 4 },
    ),
  ];
  return {
    ...namedRows(names, marks),
    heading: label,
    x: { label: `Difference in ${label}`, nice: true, ticks: 4 },
  };
}

const differences = (variable: string, rows: readonly Row[]): Drawing => ({
  name: `differences-${variable}`,
  title: `Paired differences between the models for ${variable}`,
  caption:
    'Left of the dashed line, the first model of a pair is the better. Each 95% interval is for its pair alone. ' +
    "A difference is clear if p is below 0.05 after Holm's correction for the number of pairs.",
  columns: 2,
  panels: Object.entries(LOSSES).map(([score, label]) =>
    differencePanel(
      rows.filter((row) => row.text('score') === score),
      label,
    ),
  ),
  legend: [
    { label: 'Clear', colour: COLOUR.accent, shape: 'dot' },
    { label: 'Not clear', colour: COLOUR.main, shape: 'ring' },
    { label: '95% interval', colour: COLOUR.main, shape: 'line' },
  ],
});

function predictions(variable: string, rows: readonly Row[]): Drawing {
  const models = Array.from(groupRows(rows, 'model'), ([model, own]) => ({ model, sites: sitesOf(own) }));
  const domain = extent(
    models.flatMap(({ sites }) => sites.flatMap(({ observed, mean }) => [observed, mean])),
  );
  const columns = models.length % 3 === 0 && models.every(({ model }) => model.length < 30) ? 3 : 2;
  return {
    name: `predicted-${variable}`,
    title: `Predicted against observed ${variable}, by model`,
    caption:
      'The sites that all models predicted, each by a fit that leaves it out. The dashed line marks a perfect prediction.',
    columns,
    panels: models.map(({ model, sites }) => ({
      ...againstObserved(variable, sites, domain),
      heading: model,
      height: columns === 2 ? 290 : 215,
    })),
  };
}

export const compareModels: Figure = (run) =>
  (run.command === 'compare models' ? run.record.variables : []).flatMap((variable) => {
    const own = (name: string): Row[] =>
      run.table(name)?.rows.filter((row) => row.text('variable') === variable) ?? [];
    const ranked = own('performance').sort((a, b) => a.number('rmsep') - b.number('rmsep'));
    const [pairs, shared] = [
      own('differences'),
      own('predictions').filter((row) => row.number('shared') === 1),
    ];
    return [
      ...(ranked.length > 0 ? [scores(variable, ranked)] : []),
      ...(pairs.length > 0 ? [differences(variable, pairs)] : []),
      ...(shared.length > 0 ? [predictions(variable, shared)] : []),
    ];
  });
