// How fast the climate changed (Parnell et al., Figure 5).
import * as Plot from '@observablehq/plot';
import { rounded } from '../../../models/wording.js';
import type { Figure } from '../figure.js';
import type { Row } from '../run.js';
import { COLOUR } from '../theme.js';
import { ageAxis, cell, walksOf } from './history.js';

export const volatility: Figure = (run) =>
  walksOf(run).flatMap(([variable, rows]) => {
    const steps = rows.filter((row) => Number.isFinite(row.number('volatility_q50')));
    if (steps.length < 2) return [];
    const years = rows[1].number('age') - rows[0].number('age');
    const x = (row: Row): number => row.number('age') + years / 2;
    return {
      name: `volatility-${variable}`,
      title: `Volatility of ${variable}`,
      caption:
        `The standard deviation of the change in ${variable} over ${rounded(years)} years, at the middle of each step ` +
        'of the grid. Peaks are times of rapid change. Where the samples are sparse or uncertain, it stays ' +
        'near the level that the walk expects, so a flat stretch need not be a calm one.',
      panels: [
        {
          height: 220,
          marginLeft: 64,
          x: ageAxis(run),
          y: { label: `Sd of change in ${rounded(years)} years`, zero: true, nice: true },
          marks: [
            Plot.areaY(steps, {
              x,
              y1: cell('volatility_q025'),
              y2: cell('volatility_q975'),
              fill: COLOUR.band,
            }),
            Plot.line(steps, {
              x,
              y: cell('volatility_q50'),
              stroke: COLOUR.main,
              strokeWidth: steps.length > 300 ? 0.7 : 1.5,
            }),
          ],
        },
      ],
      legend: [
        { label: 'Median', colour: COLOUR.main, shape: 'line' },
        { label: '95% interval', colour: COLOUR.band, shape: 'band' },
      ],
    };
  });
