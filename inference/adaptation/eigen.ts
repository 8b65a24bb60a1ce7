// Eigenvectors of a symmetric matrix (Golub & Van Loan, Matrix Computations, section 8.3).
import { addScaled, dot, type Matrix, zeros } from './matrix.js';

const MOST_SWEEPS = 60;

/** Householder's reduction, which destroys A. With the result's rows as Q, Q A Qᵀ is tridiagonal. */
function tridiagonalise(a: Matrix, diagonal: Float64Array, beside: Float64Array): Matrix {
  const size = a.length;
  const work = new Float64Array(size);
  for (let k = size - 1; k > 0; k--) {
    // The start of row k becomes the normal of a mirror, of length √2, or 0 if none is needed.
    const normal = a[k];
    const length = Math.sqrt(dot(normal, normal, k));
    beside[k - 1] = normal[k - 1] > 0 ? -length : length;
    if (length === 0) continue;
    normal[k - 1] -= beside[k - 1];
    const factor = 1 / Math.sqrt(length * Math.abs(normal[k - 1]));
    for (let i = 0; i < k; i++) normal[i] *= factor;
    for (let i = 0; i < k; i++) work[i] = dot(a[i], normal, k);
    addScaled(work, -dot(work, normal, k) / 2, normal, k);
    for (let i = 0; i < k; i++) {
      const row = a[i],
        normalHere = normal[i],
        workHere = work[i];
      for (let j = 0; j < k; j++) row[j] -= normalHere * work[j] + workHere * normal[j];
    }
  }
  const rows = zeros(size, size);
  for (let k = 0; k < size; k++) {
    diagonal[k] = a[k][k];
    rows[k][k] = 1;
    for (let i = 0; i < k; i++) addScaled(rows[i], -dot(rows[i], a[k], k), a[k], k);
  }
  return rows;
}

function rotate(first: Float64Array, second: Float64Array, cos: number, sin: number): void {
  for (let i = 0; i < first.length; i++) {
    const x = first[i],
      y = second[i];
    first[i] = cos * x + sin * y;
    second[i] = cos * y - sin * x;
  }
}

/** One implicit QR step with Wilkinson's shift, on the rows from `low` to `high`. */
function sweep(diagonal: Float64Array, beside: Float64Array, rows: Matrix, low: number, high: number): void {
  const gap = (diagonal[high - 1] - diagonal[high]) / 2;
  const square = beside[high - 1] ** 2;
  const shift = diagonal[high] - square / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + square));
  let x = diagonal[low] - shift;
  let bulge = beside[low];
  for (let k = low; k < high; k++) {
    const radius = Math.sqrt(x * x + bulge * bulge);
    const cos = radius > 0 ? x / radius : 1;
    const sin = radius > 0 ? bulge / radius : 0;
    if (k > low) beside[k - 1] = radius;
    const mixed = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
    diagonal[k] += sin * mixed;
    diagonal[k + 1] -= sin * mixed;
    x = beside[k] = cos * mixed - beside[k];
    if (k + 1 < high) {
      bulge = sin * beside[k + 1];
      beside[k + 1] *= cos;
    }
    rotate(rows[k], rows[k + 1], cos, sin);
  }
}

/** The values, in no order, and a unit row for each. It destroys the matrix. */
export function eigen(symmetric: Matrix): { values: Float64Array; vectors: Matrix } {
  const [values, beside] = zeros(2, symmetric.length);
  const vectors = tridiagonalise(symmetric, values, beside);
  const linked = (k: number): boolean =>
    Math.abs(beside[k]) > Number.EPSILON * (Math.abs(values[k]) + Math.abs(values[k + 1]));
  for (let high = values.length - 1; high > 0; high--) {
    for (let sweeps = 0; sweeps < MOST_SWEEPS && linked(high - 1); sweeps++) {
      let low = high - 1;
      while (low > 0 && linked(low - 1)) low--;
      sweep(values, beside, vectors, low, high);
    }
  }
  return { values, vectors };
}
