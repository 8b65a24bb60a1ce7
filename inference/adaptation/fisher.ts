// The covariance Σ of the normal nearest to a posterior in Fisher divergence solves Σ cov(gradients) Σ = cov(draws).
// For a normal posterior it is exact as soon as the draws span the space.
import { eigen } from './eigen.js';
import {
  addScaled,
  choleskyFactor,
  type Matrix,
  orthonormalise,
  products,
  solveTransposed,
  transpose,
} from './matrix.js';

/** Centred and scaled, a row for each iteration. */
export interface Cloud {
  readonly draws: Matrix;
  readonly gradients: Matrix;
}

const POWER_STEPS = 2;

/** At most `rank` orthonormal rows along which draws and gradients differ most in spread, by subspace iteration. */
export function leadingSubspace({ draws, gradients }: Cloud, rank: number): Matrix {
  const both = [...draws, ...gradients];
  if (rank >= both.length) return orthonormalise(both.map((row) => row.slice()));
  const columns = transpose(both);
  let basis = Array.from({ length: rank }, (_, k) => both[Math.floor((k * both.length) / rank)]);
  for (let step = 0; step < POWER_STEPS; step++) {
    const along = products(basis, both);
    for (const row of along) for (let i = draws.length; i < row.length; i++) row[i] = -row[i];
    basis = orthonormalise(products(along, columns));
  }
  return basis;
}

function covariance(columns: Matrix, ridge: number): Matrix {
  const result = products(columns, columns);
  result.forEach((row, i) => {
    for (let j = 0; j < row.length; j++) row[j] /= columns[0].length;
    row[i] += ridge;
  });
  return result;
}

/** The eigenvalues and vectors of Σ within a subspace, or everywhere. `ridge` draws it towards the identity. */
export function fisherCovariance(cloud: Cloud, ridge: number, basis?: Matrix): ReturnType<typeof eigen> {
  const [ofDraws, ofGradients] = [cloud.draws, cloud.gradients].map((rows) =>
    covariance(basis ? products(basis, rows) : transpose(rows), ridge),
  );
  // With cov(gradients) = L Lᵀ, Σ = L⁻ᵀ (Lᵀ cov(draws) L)^½ L⁻¹.
  const lower = choleskyFactor(ofGradients);
  const upper = transpose(lower);
  const { values, vectors } = eigen(products(products(upper, ofDraws), upper));
  vectors.forEach((row, k) => {
    solveTransposed(lower, row);
    addScaled(row, Math.max(values[k], ridge * ridge) ** 0.25 - 1, row);
  });
  const factor = transpose(vectors);
  return eigen(products(factor, factor));
}
