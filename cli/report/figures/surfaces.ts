// Responses to two variables at once, over the training sites.
import * as Plot from '@observablehq/plot';
import type { Figure, Panel } from '../figure.js';
import { groupRows, type Row } from '../run.js';
import { COLOUR, shortened } from '../theme.js';
import { latticeOf, responseTotals } from './curves.js';
import { extent } from './ranges.js';
import { sitesShown, someSites } from './responses.js';
import { trainingOf } from './training.js';

const MOST_TAXA = 6;
/** Each shade with the least percentage that it stands for. They are ordered in lightness. */
const SHADES = [
  { from: 2, colour: '#e3eff7' },
  { from: 5, colour: COLOUR.band },
  { from: 10, colour: COLOUR.innerBand },
  { from: 20, colour: '#559fca' },
  { from: 40, colour: COLOUR.main },
];
const LEAST_SHOWN = SHADES[0].from;

export const surfaces: Figure = (run) => {
  const table = run.table('responses');
  const variables = table ? latticeOf(run, table.columns) : [];
  if (!table || variables.length !== 2) return [];
  const [lattice, totalAt] = [groupRows(table.rows, 'taxon'), responseTotals(table.rows, variables)];
  const training = trainingOf(run);
  const [across, up] = variables.map(training.sites);
  const shown = new Set(someSites([...across.keys()]));

  function panel([taxon, present]: readonly [string, readonly Row[]]): Panel {
    const cells = lattice.get(taxon)!;
    const side = Math.sqrt(cells.length);
    const [x, y] = variables.map((variable) => {
      const [low, high] = extent(cells.map((row) => row.number(variable)));
      const half = (high - low) / (side - 1) / 2;
      const edges = [-half, half].map((shift) => (row: Row) => row.number(variable) + shift);
      return { edges, scale: { domain: [low - half, high + half], ticks: 4, label: variable } };
    });
    const shadeOf = (row: Row): string | undefined =>
      SHADES.findLast(({ from }) => (100 * row.number('mean')) / totalAt(row) >= from)?.colour;
    const sites = present.filter(
      (row) => shown.has(row.text('sample')) && row.number('percent') >= LEAST_SHOWN,
    );
    return {
      heading: shortened(taxon, 26),
      height: 210,
      x: x.scale,
      y: y.scale,
      r: { domain: [0, 100], range: [0, 6] },
      marks: [
        ...SHADES.map(({ colour }) =>
          Plot.rect(
            cells.filter((row) => shadeOf(row) === colour),
            {
              ...{ x1: x.edges[0], x2: x.edges[1], y1: y.edges[0], y2: y.edges[1] },
              ...{ fill: colour, shapeRendering: 'crispEdges' },
            },
          ),
        ),
        Plot.dot(sites, {
          x: (row: Row) => across.get(row.text('sample')),
          y: (row: Row) => up.get(row.text('sample')),
          r: (row: Row) => row.number('percent'),
          stroke: COLOUR.ink,
          strokeWidth: 0.6,
        }),
      ],
    };
  }
  const taxa = [...training.taxa].filter(([taxon]) => lattice.has(taxon)).slice(0, MOST_TAXA);
  if (taxa.length === 0) return [];
  return [
    {
      name: 'response-surfaces',
      title: `Responses of the main taxa to ${variables.join(' and ')}`,
      caption:
        "Shading is the taxon's posterior mean response as a share of all taxa's. Far from any site it rests on the prior. " +
        `Of ${sitesShown(across.size)}, rings mark those with at least ${LEAST_SHOWN}% of the taxon; their area is in proportion.`,
      columns: 3,
      panels: taxa.map(panel),
      legend: [
        ...SHADES.map(({ from, colour }) => ({ label: `≥ ${from}%`, colour, shape: 'band' }) as const),
        { label: 'Training site', colour: COLOUR.ink, shape: 'ring' },
      ],
    },
  ];
};
