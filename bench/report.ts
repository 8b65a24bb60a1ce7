// A measurement's readings as one row of the report.
import type { Measurement, Reading } from './measurement.js';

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
    megabytes.toFixed(0),
    limits.filter(Boolean).join(', ') || '-',
    !answer.correct ? 'WRONG' : !met ? 'MISSED' : target ? 'met' : '-',
    answer.text,
  ];
  return { cells, passed: answer.correct && met };
}

export const failure = ({ name }: Measurement, reason: string): Row => ({
  cells: [name, ...HEADINGS.slice(1, -2).map(() => '-'), 'FAILED', reason],
  passed: false,
});
