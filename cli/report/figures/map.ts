// The training sites and the cores on a map: equidistant cylindrical, and true to scale at its middle latitude.
import * as Plot from '@observablehq/plot';
import { type Box, shoresIn } from '../coastlines.js';
import type { Figure, Key } from '../figure.js';
import { points } from '../points.js';
import { groupRows, type Row } from '../run.js';
import { COLOUR, shortened } from '../theme.js';

/** Width over height, where the sites do not ask for a wider map. */
const SHAPE = 1.5;
const FLATTEST = 2.6;
const LEAST_DEGREES = 3;
const MOST_NAMES = 12;

const turned = (lon: number, from: number): number => from + ((((lon - from) % 360) + 360) % 360);
const shrinking = ({ south, north }: Pick<Box, 'south' | 'north'>): number =>
  Math.cos(((south + north) * Math.PI) / 360);

/** Leaves out the widest gap in longitude, so sites on both sides of the date line stay together. */
export function boxAround(rows: readonly Row[]): Box {
  const sorted = (value: (row: Row) => number): number[] => rows.map(value).sort((a, b) => a - b);
  const [lons, lats] = [sorted((row) => turned(row.number('lon'), -180)), sorted((row) => row.number('lat'))];
  const gaps = lons.map((lon, k) => lon - (k > 0 ? lons[k - 1] : lons.at(-1)! - 360));
  const first = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
  const span = 360 - gaps[first];
  const middle = (lats[0] + lats.at(-1)!) / 2;
  const wide = 1.15 * span * Math.cos((middle * Math.PI) / 180);
  const height = Math.max(LEAST_DEGREES, 1.2 * (lats.at(-1)! - lats[0]), wide / FLATTEST);
  const [south, north] = [Math.max(-90, middle - height / 2), Math.min(90, middle + height / 2)];
  const width = Math.min(360, Math.max(1.15 * span, (SHAPE * (north - south)) / shrinking({ south, north })));
  const west = lons[first] + (span - width) / 2;
  return { west, east: west + width, south, north };
}

const degrees = (value: number, below: string, above: string): string =>
  `${+Math.abs(value).toFixed(2)}°${value % 180 === 0 ? '' : value < 0 ? below : above}`;

export const map: Figure = (run) => {
  const rows = run.table('places')?.rows ?? [];
  if (rows.length === 0) return [];
  const kinds = groupRows(rows, 'kind');
  const [sites = [], cores = []] = [kinds.get('site'), kinds.get('core')];
  const box = boxAround(rows);
  const place = { x: (row: Row) => turned(row.number('lon'), box.west), y: (row: Row) => row.number('lat') };
  const land = shoresIn(box).flatMap(({ ring, hole }, z) =>
    ring.map(([x, y]) => ({ x, y, z, fill: hole ? '#fff' : '#ececec' })),
  );
  const names = {
    ...place,
    text: (row: Row) => shortened(row.text('name'), 16),
    textAnchor: 'start',
    dx: 8,
  } as const;
  const named = cores.length <= MOST_NAMES ? cores : [];
  const legend: Key[] = [];
  if (sites.length > 0)
    legend.push({ label: `Training sites (${sites.length})`, colour: COLOUR.main, shape: 'dot' });
  if (cores.length > 0)
    legend.push({ label: `Cores (${cores.length})`, colour: COLOUR.accent, shape: 'triangle' });
  return [
    {
      name: 'map',
      title: 'The sites',
      caption: 'Those whose latitude and longitude were given. Coastlines are from Natural Earth.',
      legend,
      panels: [
        {
          aspectRatio: shrinking(box),
          x: {
            label: null,
            domain: [box.west, box.east],
            ticks: 5,
            tickFormat: (lon: number) => degrees(turned(lon, -180), 'W', 'E'),
          },
          y: {
            label: null,
            domain: [box.south, box.north],
            ticks: 5,
            tickFormat: (lat: number) => degrees(lat, 'S', 'N'),
          },
          color: { type: 'identity' },
          marks: [
            Plot.line(land, {
              x: 'x',
              y: 'y',
              z: 'z',
              fill: 'fill',
              stroke: '#a8a8a8',
              strokeWidth: 0.5,
              curve: 'linear-closed',
            }),
            Plot.frame(),
            points(sites, place),
            Plot.dot(cores, {
              ...place,
              symbol: 'triangle',
              r: 5,
              fill: COLOUR.accent,
              stroke: '#fff',
              strokeWidth: 0.7,
            }),
            // Twice, since editors ignore the paint order that would put a halo behind the letters.
            Plot.text(named, { ...names, fill: '#fff', stroke: '#fff', strokeWidth: 3 }),
            Plot.text(named, names),
          ],
        },
      ],
    },
  ];
};
