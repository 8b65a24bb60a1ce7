// The reconstruction against age or depth, with a panel for each core.
import * as Plot from '@observablehq/plot';
import { along, type CoreAxis, coreAxis, sampleKey } from '../core-axis.js';
import type { Drawing, Figure, Key } from '../figure.js';
import { points } from '../points.js';
import { groupRows, type Row, type Run } from '../run.js';
import { COLOUR, REFERENCE } from '../theme.js';

type Value = (row: Row) => number;

/** One kind of mark, for the rows of any core, with its entry in the legend. */
interface Layer {
  readonly key: Key;
  readonly values: readonly Value[];
  marks(rows: readonly Row[]): Plot.Markish;
}

const column =
  (name: string): Value =>
  (row) =>
    row.number(name);

const offset =
  (centre: string, spread: string, sign: number): Value =>
  (row) =>
    row.number(centre) + sign * row.number(spread);

const isAlone = (rows: readonly Row[], k: number): boolean =>
  [rows[k - 1], rows[k + 1]].every((row) => !Number.isFinite(row?.number('mean')));

function band({ at: x }: CoreAxis, label: string, colour: string, y1: Value, y2: Value): Layer {
  return {
    key: { label, colour, shape: 'band' },
    values: [y1, y2],
    marks: (rows) => [
      Plot.areaY(rows, { x, y1, y2, fill: colour }),
      Plot.ruleX(
        rows.filter((_, k) => isAlone(rows, k)),
        { x, y1, y2, stroke: colour, strokeWidth: 6 },
      ),
    ],
  };
}

function layersOf(run: Run, axis: CoreAxis, variable: string, all: readonly Row[]): Layer[] {
  const { at: x } = axis;
  const y = column('mean');
  const has = (name: string): boolean => all.some((row) => Number.isFinite(row.number(name)));
  const interval = (colour: string): Layer =>
    band(axis, '95% interval', colour, column('q025'), column('q975'));
  const layers = has('band_lower')
    ? [
        band(axis, '95% band for the whole curve', COLOUR.band, column('band_lower'), column('band_upper')),
        interval(COLOUR.innerBand),
      ]
    : [
        interval(COLOUR.band),
        band(axis, '± 1 sd', COLOUR.innerBand, offset('mean', 'sd', -1), offset('mean', 'sd', 1)),
      ];

  if (has('boot_sep')) {
    const values = [-1, 1].map((sign) => offset('boot_mean', 'boot_sep', sign));
    layers.push({
      key: { label: 'Bootstrap mean ± 1 error of prediction', colour: COLOUR.ink, shape: 'dashed' },
      values,
      marks: (rows) =>
        values.map((limit) => Plot.line(rows, { x, y: limit, strokeWidth: 0.7, strokeDasharray: '4 3' })),
    });
  }
  const unlinked = groupRows(run.table('per-sample')?.rows ?? [], 'variable').get(variable);
  if (unlinked) {
    const means = new Map(unlinked.map((row) => [sampleKey(row), y(row)]));
    const alone: Value = (row) => means.get(sampleKey(row)) ?? NaN;
    layers.push({
      key: { label: 'Mean without the time model', colour: COLOUR.muted, shape: 'dot' },
      values: [alone],
      marks: (rows) => points(rows, { x, y: alone, colour: COLOUR.muted }),
    });
  }
  layers.push({
    key: { label: 'Mean', colour: COLOUR.main, shape: 'line' },
    values: [y],
    marks: (rows) => [
      Plot.line(rows, { x, y, stroke: COLOUR.main }),
      Plot.dot(
        rows.filter((_, k) => rows.length <= 120 || isAlone(rows, k)),
        { x, y, fill: COLOUR.main, r: 1.6 },
      ),
    ],
  });
  const poor = new Set(
    groupRows(run.table('analogue-quality')?.rows ?? [], 'quality')
      .get('poor')
      ?.map(sampleKey),
  );
  const isPoor = (row: Row): boolean => poor.has(sampleKey(row)) && Number.isFinite(y(row));
  if (all.some(isPoor)) {
    layers.push({
      key: { label: 'Poor modern analogue', colour: COLOUR.accent, shape: 'triangle' },
      values: [],
      marks: (rows) =>
        Plot.dot(rows.filter(isPoor), {
          x,
          frameAnchor: 'bottom',
          dy: -4,
          symbol: 'triangle',
          fill: COLOUR.accent,
          r: 2.2,
        }),
    });
  }
  return layers;
}

function extent(values: readonly number[]): number[] {
  const finite = values.filter(Number.isFinite);
  return finite.length > 0 ? [Math.min, Math.max].map((end) => finite.reduce((a, b) => end(a, b))) : [];
}

function drawing(run: Run, axis: CoreAxis, variable: string, all: readonly Row[]): Drawing {
  const layers = layersOf(run, axis, variable, all);
  const domain = extent(layers.flatMap(({ values }) => values.flatMap((value) => all.map(value))));
  const sites = groupRows(run.table('training-sites')?.rows ?? [], 'variable').get(variable) ?? [];
  const limits = extent(sites.map(column('observed'))).filter((end) => end > domain[0] && end < domain[1]);
  const cores = [...groupRows(all, 'core')];
  const several = cores.length > 1;
  const range: Key = { label: 'End of the training range', colour: COLOUR.muted, shape: 'dashed' };
  return {
    name: `reconstruction-${variable}`,
    title: `Reconstructed ${variable}`,
    caption: `The estimate for each sample, with its uncertainty${several ? ', in a panel for each core' : ''}.${axis.remark}`,
    columns: cores.length > 2 ? 2 : 1,
    legend: [...layers.map(({ key }) => key).reverse(), ...(limits.length > 0 ? [range] : [])],
    panels: cores.map(([core, own]) => {
      const rows = along(axis, own);
      return {
        heading: several ? core : undefined,
        height: several ? 220 : 290,
        x: axis.scale,
        y: { label: variable, domain, nice: true, grid: true, insetBottom: 10 },
        marks: [layers.map((layer) => layer.marks(rows)), Plot.ruleY(limits, REFERENCE)],
      };
    }),
  };
}

export const reconstruction: Figure = (run) => {
  const axis = run.command === 'reconstruct' ? coreAxis(run) : undefined;
  if (!axis) return [];
  return [...groupRows(run.table('reconstruction')!.rows, 'variable')]
    .filter(([, rows]) => rows.some((row) => Number.isFinite(row.number('mean'))))
    .map(([variable, rows]) => drawing(run, axis, variable, rows));
};
