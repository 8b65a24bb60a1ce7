import { expect, test } from 'vitest';
import { randomisationTest } from '../../../models/wa/randomisation.js';

test('equal gains and losses give the binomial tail', () => {
  // 25 gains and 15 losses: P(X ≥ 25) for X ~ Binomial(40, ½) is 0.0769.
  const before = Array.from({ length: 40 }, (_, i) => Number(i < 25));
  const [p] = randomisationTest([before, before.map((error) => 1 - error)], 1);
  expect(Math.abs(p - 0.0769)).toBeLessThan(4 * Math.sqrt((0.0769 * 0.9231) / 999));
});

test('the observed signs count as a draw, and a tie is no gain', () => {
  const errors = [2, 1, 1].map((error) => Array(50).fill(error));
  expect(randomisationTest(errors, 1)).toEqual([0.001, 1]);
});
