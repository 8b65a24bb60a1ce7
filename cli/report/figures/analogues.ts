// How far each sample of a core is from its closest training site.
import * as Plot from '@observablehq/plot';
import { along, byRecord, coreAxis } from '../core-axis.js';
import type { Figure, Key } from '../figure.js';
import type { Row } from '../run.js';
import { COLOUR, REFERENCE, SERIES } from '../theme.js';

const QUALITIES = [
  { quality: 'good', label: 'Good', colour: COLOUR.main, shape: 'dot', symbol: 'circle' },
  { quality: 'fair', label: 'Fair', colour: SERIES[5], shape: 'square', symbol: 'square' },
  { quality: 'poor', label: 'Poor', colour: COLOUR.accent, shape: 'triangle', symbol: 'triangle' },
] as const;

const LIMITS: Key = { label: '5th and 10th percentiles', colour: COLOUR.muted, shape: 'dashed' };

export const analogues: Figure = (run) => {
  const [table, axis] = [run.table('analogue-quality'), coreAxis(run)];
  if (!table || !axis) return [];
  const { at: x } = axis;
  const y = (row: Row): number => row.number('distance');
  const limits = (run.table('training-distances')?.rows ?? []).filter((row) =>
    [5, 10].includes(row.number('percentile')),
  );
  const highest = [...table.rows, ...limits].reduce((most, row) => Math.max(most, y(row) || 0), 0);
  const records = [...byRecord(table.rows)];
  const panels = records.map(([name, own]) => {
    const rows = along(axis, own);
    return {
      heading: records.length > 1 ? name : undefined,
      height: 200,
      x: axis.scale,
      y: { label: 'Squared chord distance', domain: [0, highest || 1], nice: true },
      marks: [
        Plot.ruleY(
          limits.filter((row) => row.text('proxy') === own[0].text('proxy')),
          { y, ...REFERENCE },
        ),
        Plot.line(rows, { x, y, stroke: COLOUR.muted, strokeWidth: 0.5 }),
        QUALITIES.map(({ quality, colour, symbol }) =>
          Plot.dot(
            rows.filter((row) => row.text('quality') === quality),
            { x, y, fill: colour, symbol, r: rows.length > 100 ? 1.8 : 2.6 },
          ),
        ),
      ],
    };
  });
  return [
    {
      name: 'analogues',
      title: 'Modern analogues',
      caption:
        "Each sample's distance to its closest training site. The dashed lines are percentiles of the distances " +
        `among training sites: above the upper one, no modern site is much like the sample.${axis.remark}`,
      panels,
      columns: records.length > 2 ? 2 : 1,
      legend: [...QUALITIES, LIMITS],
    },
  ];
};
