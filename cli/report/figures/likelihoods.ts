// What each taxon says of one sample (Holden et al. 2017, Figure B1).
import * as Plot from '@observablehq/plot';
import { counted, rounded } from '../../../models/wording.js';
import { csvChunks } from '../../io/csv-writer.js';
import { tableSuffix } from '../../io/table-suffix.js';
import type { Drawing, Figure, Key } from '../figure.js';
import { parseTable, type Row, type Run, type RunTable } from '../run.js';
import { COLOUR, REFERENCE, shortened } from '../theme.js';
import { extent } from './ranges.js';
import { namedRows } from './rows.js';

const MOST_TAXA = 30;

/** One sample's rows. For a large training set the table has 100 MB, of which only these lines are parsed. */
function rowsOfSample(run: Run, name: string, variable: string, chosen: Row): RunTable | undefined {
  const text = run.text(`${name}${tableSuffix(variable, run.record.variables)}.csv`);
  if (text === undefined) return undefined;
  const [cell] = csvChunks({ name, columns: [chosen.text('sample')], rows: [] });
  const start = `\n${cell.slice(0, -1)},`;
  const lines = [text.slice(0, text.indexOf('\n'))];
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1))
    lines.push(text.slice(at + 1, text.indexOf('\n', at + start.length)));
  const { columns, rows } = parseTable(lines.join('\n'));
  return {
    columns,
    rows: rows.filter((row) => !columns.includes('core') || row.text('core') === chosen.text('core')),
  };
}

function curveOf(row: Row, columns: readonly string[]): { x: number; height: number }[] {
  const grid = columns.filter((column) => Number.isFinite(Number(column)));
  const [, peak] = extent(grid.map((column) => row.number(column)));
  return grid.map((column) => ({ x: Number(column), height: row.number(column) / peak }));
}

function drawing(run: Run, variable: string, chosen: Row): Drawing[] {
  const table = rowsOfSample(run, 'likelihoods', variable, chosen);
  const joint = table?.rows.length ? rowsOfSample(run, 'posteriors', variable, chosen) : undefined;
  if (!table || !joint?.rows.length) return [];
  const taxa = table.rows
    .toSorted((a, b) => b.number('percentage') - a.number('percentage'))
    .slice(0, MOST_TAXA)
    .map((row) => {
      const curve = curveOf(row, table.columns);
      const label = `${shortened(row.text('taxon'), 36)} ${Number(row.number('percentage').toPrecision(2))}%`;
      return { label, curve, mode: curve.find(({ height }) => height === 1)?.x ?? NaN };
    })
    .sort((a, b) => a.mode - b.mode);
  const ridges = [...taxa.map(({ curve }) => curve), curveOf(joint.rows[0], joint.columns)].flatMap(
    (curve, row) => {
      const last = row === taxa.length;
      const at = { x: 'x', y: ({ height }: { height: number }) => row + 0.4 - 0.85 * height };
      return [
        Plot.areaY(curve, { x: 'x', y1: () => row + 0.4, y2: at.y, fill: last ? COLOUR.main : COLOUR.band }),
        Plot.line(curve, { ...at, stroke: COLOUR.main, strokeWidth: 0.8 }),
      ];
    },
  );
  const [mean, lower, upper, observed] = ['mean', 'q025', 'q975', 'observed'].map((column) =>
    chosen.number(column),
  );
  const known = Number.isFinite(observed);
  const marks = [
    ...ridges,
    Plot.ruleX([mean], { ...REFERENCE, stroke: COLOUR.ink }),
    known ? Plot.ruleX([observed], { stroke: COLOUR.accent, strokeWidth: 1.5 }) : null,
  ];
  const legend: Key[] = [
    { label: "A taxon's likelihood", colour: COLOUR.band, shape: 'band' },
    { label: 'Posterior', colour: COLOUR.main, shape: 'band' },
    { label: 'Posterior mean', colour: COLOUR.ink, shape: 'dashed' },
    ...(known ? [{ label: 'Observed', colour: COLOUR.accent, shape: 'line' } as const] : []),
  ];
  const core = chosen.text('core') && ` of ${chosen.text('core')}`;
  const which = taxa.length < table.rows.length ? `the ${taxa.length} most abundant of the ` : 'the ';
  return [
    {
      name: `likelihoods-${variable}`,
      title: `What each taxon says of ${variable} in sample ${chosen.text('sample')}${core}`,
      caption:
        `The likelihoods of ${which}${counted(table.rows.length, 'taxon', 'taxa')} that the model used, with their percentages, ` +
        `each scaled to its peak. Their product, with any prior, is the posterior: mean ${rounded(mean)}, 95% interval ` +
        `${rounded(lower)} to ${rounded(upper)}. To draw another sample, run varve report with --sample.`,
      panels: [
        {
          ...namedRows([...taxa.map(({ label }) => label), 'Posterior'], marks, 24),
          heading: `Sample ${chosen.text('sample')}${core}`,
          x: { label: variable },
        },
      ],
      legend,
    },
  ];
}

export const likelihoods: Figure = (run) => {
  // Under a model of time, the posterior of a sample alone is in per-sample.csv.
  const results = run.table('per-sample') ?? run.table('reconstruction') ?? run.table('predictions');
  return run.record.variables.flatMap((variable) => {
    const chosen = results?.rows.find(
      (row) =>
        row.text('variable') === variable &&
        Number.isFinite(row.number('mean')) &&
        (run.sample === undefined || row.text('sample') === run.sample),
    );
    return chosen ? drawing(run, variable, chosen) : [];
  });
};
