import { expect, it } from 'vitest';
import { criticalT, twoSidedP } from '../../../inference/diagnostics/student.js';

// The expected values are from SciPy 1.17.
it("gives Student's tails and critical values", () => {
  for (const [t, degrees, p] of [
    [1, 1, 0.5],
    [2.5, 2, 0.12961172022151082],
    [-2, 3, 0.13932596855884305],
    [0.3, 10, 0.7703206075657986],
    [4, 9, 0.0031104283103858543],
    [8, 30, 6.265822475700759e-9],
    [5.7, 172, 5.108705404249004e-8],
    [2, 5000, 0.04555425998829395],
  ])
    expect(twoSidedP(t, degrees) / p).toBeCloseTo(1, 9);
  expect(twoSidedP(Infinity, 5)).toBe(0);
  expect(criticalT(0.05, 1)).toBeCloseTo(12.706204736174694, 9);
  expect(criticalT(0.05, 172)).toBeCloseTo(1.9738521694945061, 9);
});
