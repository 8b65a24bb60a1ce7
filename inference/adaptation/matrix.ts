// The dense algebra that estimating a metric needs. Every inner loop runs along a row.

export type Matrix = Float64Array[];

export function zeros(rows: number, columns: number): Matrix {
  const all = new Float64Array(rows * columns);
  return Array.from({ length: rows }, (_, i) => all.subarray(i * columns, (i + 1) * columns));
}

export function dot(a: Float64Array, b: Float64Array, length = a.length): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (i < length ? a[i] * b[i] : 0);
}

export function addScaled(to: Float64Array, factor: number, from: Float64Array, length = to.length): void {
  for (let i = 0; i < length; i++) to[i] += factor * from[i];
}

export function transpose(a: Matrix): Matrix {
  const result = zeros(a[0].length, a.length);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < result.length; j++) result[j][i] = a[i][j];
  return result;
}

/** A Bᵀ: the product of each row of A with each row of B. */
export function products(a: Matrix, b: Matrix): Matrix {
  const result = zeros(a.length, b.length);
  // Four products at a time share their loads. At an odd edge, a row stands in for its neighbour.
  for (let i = 0; i < a.length; i += 2) {
    for (let j = 0; j < b.length; j += 2) {
      const k = Math.min(i + 1, a.length - 1);
      const l = Math.min(j + 1, b.length - 1);
      const ai = a[i],
        ak = a[k],
        bj = b[j],
        bl = b[l];
      let ij = 0,
        il = 0,
        kj = 0,
        kl = 0;
      for (let c = 0; c < ai.length; c++) {
        ij += ai[c] * bj[c];
        il += ai[c] * bl[c];
        kj += ak[c] * bj[c];
        kl += ak[c] * bl[c];
      }
      result[i][j] = ij;
      result[i][l] = il;
      result[k][j] = kj;
      result[k][l] = kl;
    }
  }
  return result;
}

/** The lower factor. NaN unless the matrix is positive definite. */
export function choleskyFactor(a: Matrix): Matrix {
  const lower = zeros(a.length, a.length);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = a[i][j] - dot(lower[i], lower[j], j);
      lower[i][j] = j < i ? rest / lower[j][j] : Math.sqrt(rest);
    }
  }
  return lower;
}

/** Replaces b with the x of Lᵀ x = b. */
export function solveTransposed(lower: Matrix, b: Float64Array): void {
  for (let i = lower.length - 1; i >= 0; i--) {
    b[i] /= lower[i][i];
    addScaled(b, -b[i], lower[i], i);
  }
}

/** Orthonormal rows with the same span, made in place. Rows that add nothing to it are dropped. */
export function orthonormalise(rows: Matrix): Matrix {
  const basis: Matrix = [];
  for (const row of rows) {
    const before = Math.sqrt(dot(row, row));
    // The second pass removes what rounding left in the first.
    for (let pass = 0; pass < 2; pass++) for (const unit of basis) addScaled(row, -dot(row, unit), unit);
    const length = Math.sqrt(dot(row, row));
    if (!(length > 1e-10 * before)) continue;
    for (let i = 0; i < row.length; i++) row[i] /= length;
    basis.push(row);
  }
  return basis;
}
