// A measurement's readings as one row of the report.
import type { Comparison, Measurement, Reading } from './measurement.js';

export const HEADINGS = [
  'Work',
  'CPU s',
  'range',
  'loading',
  'start-up',
  'peak MB',
  'target',
  'result',
  'answer',
];

export interface Row {
  readonly cells: readonly string[];
  readonly passed: boolean;
  readonly readings?: readonly Reading[];
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time, the highest memory, and the first wrong answer if there is one. */
export function summarise({ name, target }: Measurement, readings: readonly Reading[]): Row {
  const times = readings.map(({ seconds }) => seconds);
  const megabytes = Math.max(...readings.map((reading) => reading.megabytes));
  const { answer } = readings.find((reading) => !reading.answer.correct) ?? readings[0];
  const met = median(times) <= (target?.seconds ?? Infinity) && megabytes <= (target?.megabytes ?? Infinity);
  const limits = [target?.seconds && `${target.seconds} s`, target?.megabytes && `${target.megabytes} MB`];
  const cells = [
    name,
    median(times).toFixed(3),
    `${Math.min(...times).toFixed(3)}-${Math.max(...times).toFixed(3)}`,
    median(readings.map(({ loadSeconds }) => loadSeconds)).toFixed(3),
    median(readings.map(({ startSeconds }) => startSeconds)).toFixed(3),
    answer.seconds === undefined ? megabytes.toFixed(0) : '-',
    limits.filter(Boolean).join(', ') || '-',
    !answer.correct ? 'WRONG' : !met ? 'MISSED' : target ? 'met' : '-',
    answer.text,
  ];
  return { cells, passed: answer.correct && met, readings };
}

export const unmeasured = ({ name }: Measurement, result: 'FAILED' | 'skipped', reason: string): Row => ({
  cells: [name, ...HEADINGS.slice(1, -2).map(() => '-'), result, reason],
  passed: result === 'skipped',
});

export const COMPARISON_HEADINGS = [
  'Work',
  'figure',
  'ours',
  'peer',
  'its figure',
  'times better',
  'target',
  'result',
];

export function contrast({ figure, ours, peer, better, target }: Comparison, own: Row, other: Row): Row {
  const [a, b] = [own, other].map(({ readings = [] }) =>
    median(readings.map(({ answer }) => answer.figures?.[figure] ?? NaN)),
  );
  const ratio = better === 'higher' ? a / b : b / a;
  const shown = (value: number): string => (Number.isNaN(value) ? '-' : String(Number(value.toPrecision(3))));
  const result = Number.isNaN(ratio)
    ? 'skipped'
    : target === undefined
      ? '-'
      : ratio >= target
        ? 'met'
        : 'MISSED';
  return {
    cells: [ours.name, figure, shown(a), peer.name, shown(b), shown(ratio), shown(target ?? NaN), result],
    passed: result !== 'MISSED',
  };
}
