// What a reconstruction explains of its core, among what random variables explain.
import * as Plot from '@observablehq/plot';
import { rounded } from '../../../models/wording.js';
import type { Figure, Panel } from '../figure.js';
import type { Row } from '../run.js';
import { COLOUR, REFERENCE } from '../theme.js';

const KEYS = ['variable', 'core', 'proxy'];
const BINS = 30;

function panelOf(test: Row, random: readonly Row[]): Panel {
  const [explained, maximum] = ['explained', 'maximum'].map((column) => 100 * test.number(column));
  const width = maximum / BINS;
  const counts = new Array<number>(BINS).fill(0);
  for (const row of random) {
    if (KEYS.some((key) => row.text(key) !== test.text(key)) || Number.isNaN(row.number('explained')))
      continue;
    counts[Math.min(BINS - 1, Math.floor((100 * row.number('explained')) / width))]++;
  }
  const name = KEYS.map((key) => test.text(key)).filter(Boolean);
  return {
    heading: `${name.join(', ')}: p = ${rounded(test.number('p'))}`,
    height: 210,
    x: { label: "Share of the core's variance (%)", domain: [0, 1.04 * maximum] },
    y: {
      label: 'Random variables',
      nice: true,
      interval: Math.max(...counts) < 6 ? 1 : undefined,
      type: 'linear',
    },
    marks: [
      Plot.rectY(counts, {
        x1: (_, k) => k * width,
        x2: (_, k) => (k + 1) * width,
        y: Plot.identity,
        fill: COLOUR.innerBand,
      }),
      Plot.ruleX([maximum], REFERENCE),
      Plot.ruleX([explained], { stroke: COLOUR.accent, strokeWidth: 2 }),
    ],
  };
}

export const significance: Figure = (run) => {
  const random = run.table('significance-null')?.rows ?? [];
  const tests = (run.table('significance')?.rows ?? []).filter((test) => test.number('maximum') > 0);
  if (tests.length === 0) return [];
  return [
    {
      name: 'significance',
      title: 'Significance',
      caption:
        "The share of the fossil assemblages' variance that the reconstruction explains, among those of " +
        `${tests[0].text('replicates')} random variables. No variable can explain more than the first principal component.`,
      panels: tests.map((test) => panelOf(test, random)),
      columns: tests.length > 1 ? 2 : 1,
      legend: [
        { label: 'Reconstruction', colour: COLOUR.accent, shape: 'line' },
        { label: 'Random variables', colour: COLOUR.innerBand, shape: 'band' },
        { label: 'First principal component', colour: COLOUR.muted, shape: 'dashed' },
      ],
    },
  ];
};
