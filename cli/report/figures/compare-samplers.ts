// Plans on one model, with the same CPU time each.
import * as Plot from '@observablehq/plot';
import { listNames } from '../../../models/wording.js';
import type { Figure, Panel } from '../figure.js';
import type { Row } from '../run.js';
import { COLOUR } from '../theme.js';
import { extent } from './ranges.js';
import { namedRows } from './rows.js';

/** From one power of ten to another. */
function logScale(values: readonly number[], label: string): Panel['x'] {
  const [low, high] = extent(values.map(Math.log10));
  const [from, to] = [Math.floor(low), Math.floor(high) + 1];
  const step = Math.ceil((to - from) / 4);
  const domain = [from, to].map((power) => Number(`1e${power}`));
  const ticks = Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, k) => from + k * step)
    .flatMap((power) => (to - from > 2 ? [1] : [1, 3]).map((digit) => Number(`${digit}e${power}`)))
    .filter((tick) => tick <= domain[1]);
  const tickFormat = (tick: number): string =>
    tick >= 1e6 ? `${tick / 1e6}M` : tick >= 1e3 ? `${tick / 1e3}k` : String(tick);
  return { type: 'log', domain, ticks, tickFormat, grid: true, label };
}

function speedPanel(plans: readonly Row[], per: string, factor: number, label: string): Panel {
  const speeds = plans
    .map((row, y) => {
      const [least, median] = ['least', 'median'].map(
        (each) => factor * row.number(`${each}_ess_per_${per}`),
      );
      return { y, least, median, converged: row.text('status') === 'converged' };
    })
    .filter(({ least }) => least > 0);
  const marks = [true, false].flatMap((converged) => {
    const own = speeds.filter((speed) => speed.converged === converged);
    const colour = converged ? COLOUR.main : COLOUR.accent;
    return [
      Plot.ruleY(own, { y: 'y', x1: 'least', x2: 'median', stroke: colour }),
      Plot.dot(own, { x: 'median', y: 'y', stroke: colour, fill: 'white', r: 3.5 }),
      Plot.dot(own, { x: 'least', y: 'y', fill: colour, r: 3.5, symbol: converged ? 'circle' : 'triangle' }),
    ];
  });
  const x =
    speeds.length > 0
      ? logScale(
          speeds.flatMap(({ least, median }) => [least, median]),
          label,
        )
      : { domain: [0, 1], label };
  return {
    ...namedRows(
      plans.map((row) => row.text('plan')),
      marks,
      24,
    ),
    x,
  };
}

export const compareSamplers: Figure = (run) => {
  const all = (run.command === 'compare samplers' && run.table('plans')?.rows) || [];
  const place = (row: Row): number => row.number('rank') || all.length + 1;
  const plans = all.filter((row) => row.text('status') !== 'not run').sort((a, b) => place(a) - place(b));
  if (plans.length === 0) return [];
  const idle = all.filter((row) => !plans.includes(row)).map((row) => row.text('plan'));
  return [
    {
      name: 'samplers',
      title: 'Efficiency of the samplers',
      caption:
        'Effective sample size (ESS) on logarithmic axes; further right is better. Plans are ranked by the least ESS per ' +
        'CPU second over the parameters. The ESS of a plan that has not converged is unreliable, and it has no rank.' +
        (idle.length > 0 ? ` Not run: ${listNames(idle)}.` : ''),
      panels: [
        { heading: 'For the time', ...speedPanel(plans, 'second', 1, 'ESS per CPU second') },
        { heading: 'For the work', ...speedPanel(plans, 'evaluation', 1000, 'ESS per 1000 evaluations') },
      ],
      legend: [
        { label: 'Worst parameter', colour: COLOUR.main, shape: 'dot' },
        { label: 'Median parameter', colour: COLOUR.main, shape: 'ring' },
        { label: 'Not converged', colour: COLOUR.accent, shape: 'triangle' },
      ],
    },
  ];
};
