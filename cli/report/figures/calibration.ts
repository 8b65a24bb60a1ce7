// The ranks of `varve check --calibrate`.
import * as Plot from '@observablehq/plot';
import type { Drawing, Figure, Panel } from '../figure.js';
import { groupRows, type Row } from '../run.js';
import { COLOUR, REFERENCE, shortened } from '../theme.js';
import { binomialRange } from './ranges.js';

const MOST_PANELS = 9;
const MOST_BINS = 20;
const LEAST_PER_BIN = 10;

function histogram(test: Row, rows: readonly Row[]): Panel {
  const possible = rows[0].number('draws') + 1;
  const most = Math.min(possible, MOST_BINS, Math.max(2, Math.floor(rows.length / LEAST_PER_BIN)));
  const fewer = Array.from({ length: Math.ceil(most / 2) }, (_, k) => most - k);
  const count = fewer.find((each) => possible % each === 0) ?? most;
  const edge = (bin: number): number => Math.round((bin * possible) / count);
  // Where no number of bins divides the ranks evenly, each has its own expectation.
  const bins = Array.from({ length: count }, (_, bin) => {
    const [from, to] = [edge(bin), edge(bin + 1)];
    const chance = (to - from) / possible;
    const [low, high] = binomialRange(rows.length, chance);
    const found = rows.filter((row) => row.number('rank') >= from && row.number('rank') < to).length;
    return { from, to, low, high, found, expected: chance * rows.length };
  });
  const p = test.number('adjusted_p');
  const span = { x1: 'from', x2: 'to' };
  return {
    heading: `${shortened(test.text('parameter').replace(/^lp__$/, 'log density'), 17)}, p ${p < 0.001 ? '< 0.001' : `= ${Number(p.toPrecision(2))}`}`,
    height: 160,
    x: { domain: [0, possible], ticks: 4, label: 'Rank of the true value' },
    y: { zero: true, nice: true, ticks: 4, label: 'Replicates' },
    marks: [
      Plot.rect(bins, { ...span, y1: 'low', y2: 'high', fill: COLOUR.band, shapeRendering: 'crispEdges' }),
      Plot.ruleY(bins, { ...span, y: 'expected', ...REFERENCE }),
      Plot.line(
        bins.flatMap(({ from, to, found }) => [
          [from, found],
          [to, found],
        ]),
        { stroke: COLOUR.main, strokeWidth: 2 },
      ),
    ],
  };
}

function drawing(stage: string, tests: readonly Row[], ranks: readonly Row[]): Drawing {
  const byParameter = groupRows(ranks, 'parameter');
  const worst = tests.toSorted((a, b) => a.number('p') - b.number('p')).slice(0, MOST_PANELS);
  return {
    name: `ranks${stage && `-stage-${stage}`}`,
    title: `Simulation-based calibration${stage && ` of stage ${stage}`}`,
    caption:
      'In each replicate, data are simulated from the prior and the true value is ranked among the posterior draws. ' +
      'A correct sampler gives even ranks. A cup means posteriors that are too narrow, a hump too wide, and a slope bias. ' +
      (worst.length < tests.length
        ? `These are the ${worst.length} least even of ${tests.length} quantities. `
        : '') +
      'Each p is adjusted for the number of quantities, and the check fails below 0.01.',
    columns: 3,
    panels: worst.map((test) => histogram(test, byParameter.get(test.text('parameter'))!)),
    legend: [
      { label: 'Found', colour: COLOUR.main, shape: 'line' },
      { label: 'Even', colour: COLOUR.muted, shape: 'dashed' },
      { label: 'Expected by chance (95% in each bin)', colour: COLOUR.band, shape: 'band' },
    ],
  };
}

export const calibration: Figure = (run) => {
  if (run.command !== 'check') return [];
  const [tests, ranks] = ['uniformity', 'ranks'].map((name) =>
    groupRows(run.table(name)?.rows ?? [], 'stage'),
  );
  return [...ranks].flatMap(([stage, rows]) =>
    tests.has(stage) ? [drawing(ranks.size > 1 ? stage : '', tests.get(stage)!, rows)] : [],
  );
};
