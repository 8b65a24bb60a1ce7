import { expect, it } from 'vitest';
import { compare } from '../../bench/measurement.js';
import { HEADINGS, summarise } from '../../bench/report.js';

const target = { seconds: 1, megabytes: 300 };
const reading = (seconds, megabytes = 100, rmsep = 0.5) => ({
  seconds,
  megabytes,
  loadSeconds: 0,
  startSeconds: 0,
  answer: compare('RMSEP', rmsep, 0.5, 1e-4),
});

it.each([
  ['met', 'a median within the target', target, [reading(9), reading(0.2), reading(0.9)]],
  ['MISSED', 'a median beyond it', target, [reading(1.1), reading(0.2), reading(1.2)]],
  ['MISSED', 'too much memory in one run', target, [reading(0.1), reading(0.1, 301), reading(0.1)]],
  ['WRONG', 'one wrong answer', target, [reading(0.1), reading(0.1, 100, 0.501)]],
  ['WRONG', 'an answer that is no number', undefined, [reading(0.1, 100, NaN)]],
  ['-', 'a row without a target', undefined, [reading(99, 999)]],
])('says %s of %s', (result, _, target, readings) => {
  const { cells, passed } = summarise({ name: 'work', target }, readings);
  expect(cells[HEADINGS.indexOf('result')]).toBe(result);
  expect(passed).toBe(result === 'met' || result === '-');
});
