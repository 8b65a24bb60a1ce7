// The stratigraphic diagram: the main taxa side by side on one scale, with the youngest sample on top.
import * as Plot from '@observablehq/plot';
import { along, byRecord, type CoreAxis, coreAxis } from '../core-axis.js';
import type { Figure, Panel } from '../figure.js';
import { groupRows, type Row } from '../run.js';
import { COLOUR, FULL_WIDTH, shortened } from '../theme.js';

const [LEFT, GAP, NARROWEST] = [58, 7, 13];
const SLANT = 60;
/** In pixels: what a letter of a name takes up, and the least distance between numbers on the scale. */
const [LETTER, TICK_ROOM] = [5.6, 19];

interface Column {
  readonly name: string;
  readonly rows: readonly Row[];
  readonly peak: number;
}

const percent = (row: Row): number => row.number('percent');

/** In the order of their weighted mean places, so that the diagram runs from the top left to the bottom right. */
function columnsOf(axis: CoreAxis, all: readonly Row[]): Column[] {
  const total = (values: number[]): number => values.reduce((sum, value) => sum + (value || 0), 0);
  return [...groupRows(all, 'taxon')]
    .map(([taxon, own]) => {
      const rows = along(axis, own);
      const centre = total(rows.map((row) => axis.at(row) * percent(row))) / total(rows.map(percent));
      const peak = rows.reduce((most, row) => Math.max(most, percent(row) || 0), 0);
      return { name: shortened(taxon, 30), rows, peak, centre };
    })
    .filter(({ peak }) => peak > 0)
    .sort((a, b) => (a.centre - b.centre) * (axis.forwards ? -1 : 1));
}

/** The most pixels for 1% at which the columns fit. */
function unitWidth(columns: readonly Column[], room: number): number {
  const needed = (unit: number): number =>
    columns.reduce((sum, { peak }) => sum + Math.max(NARROWEST, peak * unit) + GAP, 0);
  let unit = room / Math.max(...columns.map(({ peak }) => peak));
  while (needed(unit) > room && unit > 0.01) unit *= 0.98;
  return unit;
}

function diagram(axis: CoreAxis, columns: readonly Column[]): Panel {
  const reach = LETTER * Math.max(...columns.map(({ name }) => [...name].length));
  const radians = (SLANT * Math.PI) / 180;
  const [marginTop, marginRight] = [reach * Math.sin(radians) + 20, reach * Math.cos(radians) + 4].map(
    Math.ceil,
  );
  const room = FULL_WIDTH - LEFT - marginRight;
  const unit = unitWidth(columns, room);
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 25, 50].find((each) => each * unit >= TICK_ROOM) ?? 100;
  let next = 0;
  const placed = columns.map((column) => {
    const [start, width] = [next + GAP, Math.max(NARROWEST, column.peak * unit)];
    next = start + width;
    return { ...column, start, end: next };
  });
  // A number needs room before the next column's 0.
  const ticks = placed.flatMap(({ start, end }) =>
    Array.from({ length: 1 + Math.floor((end - start) / unit / step) }, (_, k) => {
      const x = start + k * step * unit;
      return { x, text: k === 0 || x < end - 8 ? String(+(k * step).toFixed(1)) : '' };
    }),
  );
  return {
    ...{
      width: FULL_WIDTH,
      height: 360 + marginTop,
      marginTop,
      marginRight,
      marginLeft: LEFT,
      marginBottom: 38,
    },
    x: { axis: null, domain: [0, room] },
    y: { ...axis.scale, reverse: !axis.forwards },
    marks: [
      placed.map(({ rows, start }) => {
        const shape = { y: axis.at, x1: start, x2: (row: Row) => start + percent(row) * unit };
        return [
          Plot.areaX(rows, { ...shape, fill: COLOUR.innerBand }),
          Plot.line(rows, { y: axis.at, x: shape.x2, stroke: COLOUR.main, strokeWidth: 0.7 }),
          rows.length <= 40 ? Plot.ruleY(rows, { ...shape, stroke: COLOUR.main, strokeWidth: 0.7 }) : null,
        ];
      }),
      Plot.ruleX(placed, { x: 'start', strokeWidth: 0.5 }),
      Plot.text(placed, {
        x: 'start',
        text: 'name',
        frameAnchor: 'top',
        lineAnchor: 'middle',
        textAnchor: 'start',
        rotate: -SLANT,
        dx: 2,
        dy: -6,
      }),
      Plot.vector(ticks, {
        x: 'x',
        frameAnchor: 'bottom',
        anchor: 'start',
        rotate: 180,
        length: 4,
        r: 0,
        strokeWidth: 0.5,
      }),
      Plot.text(ticks, { x: 'x', text: 'text', frameAnchor: 'bottom', dy: 15, fontSize: 9.5 }),
      Plot.text(['Abundance (%)'], { frameAnchor: 'bottom', dy: 33 }),
    ],
  };
}

export const stratigraphy: Figure = (run) => {
  const [table, axis] = [run.table('main-taxa'), coreAxis(run)];
  if (!table || !axis) return [];
  const records = [...byRecord(table.rows)];
  return records.flatMap(([name, rows]) => {
    const columns = columnsOf(axis, rows);
    if (columns.length === 0) return [];
    return {
      name: records.length > 1 ? `stratigraphy-${name}` : 'stratigraphy',
      title: records.length > 1 ? `The main taxa of ${name}` : 'The main taxa',
      caption: `The taxa with the highest mean percentages, all on one scale, in the order in which they occur down the core.${axis.remark}`,
      panels: [diagram(axis, columns)],
    };
  });
};
