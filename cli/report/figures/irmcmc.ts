// How far each site's importance weights can be trusted.
import * as Plot from '@observablehq/plot';
import { leastEffectiveSize, WORST_PARETO_K } from '../../../inference/irmcmc/limits.js';
import type { Drawing, Figure, Panel } from '../figure.js';
import { points } from '../points.js';
import type { Row, Run } from '../run.js';
import { COLOUR, REFERENCE } from '../theme.js';

function drawing(run: Run, variable: string, rows: readonly Row[]): Drawing {
  const predictions = run.table('predictions')?.rows.filter((row) => row.text('variable') === variable) ?? [];
  const observed = new Map(predictions.map((row) => [row.text('sample'), row.number('observed')]));
  const marked = (column: string): Row[] => rows.filter((row) => row.number(column) === 1);
  const [flagged, refitted] = [marked('flagged'), marked('refitted')];
  const sound = rows.filter((row) => row.number('flagged') + row.number('refitted') === 0);

  const { weights, resamples = Infinity } = run.record.summary[variable] ?? {};
  const enough = leastEffectiveSize(String(weights), Number(resamples));

  function panel(column: string, limit: number, y: Panel['y']): Panel {
    const at = { x: (row: Row) => observed.get(row.text('sample')), y: (row: Row) => row.number(column) };
    return {
      x: { nice: true, label: `Observed ${variable}` },
      y,
      height: 260,
      marks: [
        Plot.ruleY([limit], REFERENCE),
        points(sound, at),
        Plot.dot(refitted, { ...at, stroke: COLOUR.ink, r: 3 }),
        Plot.dot(flagged, { ...at, fill: COLOUR.accent, symbol: 'triangle', r: 3 }),
      ],
    };
  }
  return {
    name: `irmcmc-${variable}`,
    title: `Importance weights of IRMCMC for ${variable}`,
    caption:
      `One run's draws are reweighted to leave out each of ${rows.length} sites: ${flagged.length} flagged, ` +
      `${refitted.length} refitted. The dashed lines are the limits: weights have collapsed if their effective ` +
      `size is below ${enough} or the shape k of their tail is above ${WORST_PARETO_K}. A site is also flagged if its inner ` +
      'chains do not move. Its posterior may then be far from the exact one.',
    columns: 2,
    panels: [
      {
        heading: 'Higher is better',
        ...panel('effective_size', enough, {
          zero: true,
          nice: true,
          label: 'Effective size of the weights',
        }),
      },
      { heading: 'Lower is better', ...panel('pareto_k', WORST_PARETO_K, { nice: true, label: 'Pareto k' }) },
    ],
    legend: [
      { label: 'Site', colour: COLOUR.main, shape: 'dot' },
      { label: 'Flagged', colour: COLOUR.accent, shape: 'triangle' },
      { label: 'Refitted', colour: COLOUR.ink, shape: 'ring' },
    ],
  };
}

export const irmcmc: Figure = (run) =>
  run.record.variables.flatMap((variable) => {
    const table = run.command === 'validate' ? run.table('irmcmc', variable) : undefined;
    return table ? [drawing(run, variable, table.rows)] : [];
  });
