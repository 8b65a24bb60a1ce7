// The adequacy test: each measure against its inverse reference distribution.
import * as Plot from '@observablehq/plot';
import { rounded } from '../../../models/wording.js';
import type { Drawing, Figure } from '../figure.js';
import { groupRows, type Row } from '../run.js';
import { COLOUR } from '../theme.js';
import { namedRows } from './rows.js';

/** In half-widths of the region, from its middle. */
const REACH = 4;
const ESTIMATORS = ['wa', 'wapls', 'pls'];

function drawing(variable: string, rows: readonly Row[]): Drawing {
  const tests = rows.map((row, y) => {
    const [lower, upper, observed] = ['lower', 'upper', 'observed'].map((column) => row.number(column));
    const scaled = (value: number): number =>
      (2 * value - lower - upper) / (upper - lower || Number.MIN_VALUE);
    const region = Array.from(row.text('region').matchAll(/\[(\S+) (\S+)\]/g), ([, from, to]) => ({
      y,
      from: scaled(Number(from)),
      to: scaled(Number(to)),
    }));
    const x = Math.max(-REACH, Math.min(REACH, scaled(observed)));
    const text = Number.isFinite(observed) ? rounded(observed).replace(/^-/, '−') : 'infinite';
    return { x, y, region, text, accepted: row.text('verdict') === 'accepted' };
  });
  const rejecting = tests.filter(({ accepted }) => !accepted);
  const names = rows.map(
    (row) => row.text('measure') + (row.text('measure') === 'T1' ? ` (${row.text('centre')})` : ''),
  );
  const regions = tests.flatMap(({ region }) => region);
  const far = tests.some(({ x }) => Math.abs(x) === REACH);
  const marks = [
    Plot.ruleY(regions, { y: 'y', x1: 'from', x2: 'to', stroke: COLOUR.band, strokeWidth: 14 }),
    Plot.dot(
      tests.filter(({ accepted }) => accepted),
      { x: 'x', y: 'y', fill: COLOUR.main, r: 3.5 },
    ),
    Plot.dot(rejecting, { x: 'x', y: 'y', fill: COLOUR.accent, r: 4, symbol: 'triangle' }),
    Plot.text(tests, { y: 'y', text: 'text', frameAnchor: 'right', textAnchor: 'start', dx: 6 }),
  ];
  const x = {
    domain: [-REACH, REACH],
    inset: 8,
    tickFormat: (at: number) =>
      Math.abs(at) === REACH ? (at < 0 ? `≤−${REACH}` : `≥${REACH}`) : String(at).replace('-', '−'),
    ticks: [-REACH, -2, -1, 0, 1, 2, REACH],
    label: 'Half-widths from the middle of the region',
  };
  return {
    name: `adequacy-${variable}`,
    title: `Adequacy test for ${variable}`,
    caption:
      `${rejecting.length === 0 ? 'None' : rejecting.length === tests.length ? 'All' : rejecting.length} of the ${tests.length} measures ` +
      `${rejecting.length > 1 ? 'reject' : 'rejects'} the model. Each sums the distances of the observed values from ` +
      'their posteriors; its value is on the right. It accepts the model if it lies in the 95% highest-density region ' +
      'of the same sum for values drawn from those posteriors. To the right of the region the posteriors are too ' +
      'narrow or misplaced, and to the left too wide; for T2 it is the other way round.' +
      (ESTIMATORS.includes(rows[0].text('model'))
        ? ' This model takes its sd from the errors that are tested, so only T1 and D2 are a test of it.'
        : '') +
      (far ? ' A measure beyond the axis is drawn at its end.' : ''),
    panels: [{ ...namedRows(names, marks), marginRight: 62, x }],
    legend: [
      { label: '95% region', colour: COLOUR.band, shape: 'band' },
      { label: 'Accepts', colour: COLOUR.main, shape: 'dot' },
      { label: 'Rejects', colour: COLOUR.accent, shape: 'triangle' },
    ],
  };
}

export const adequacy: Figure = (run) =>
  Array.from(groupRows(run.table('adequacy')?.rows ?? [], 'variable'), ([variable, rows]) =>
    drawing(variable, rows),
  );
