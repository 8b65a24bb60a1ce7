import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { createRandom } from '../../../index.js';
import { eigen } from '../../../inference/adaptation/eigen.js';
import { diagonalMass, estimateInverseMass } from '../../../inference/adaptation/inverse-mass.js';
import { windowEnds } from '../../../inference/adaptation/schedule.js';
import { createWindow, record } from '../../../inference/adaptation/window.js';
import { createMetric } from '../../../inference/kernels/nuts/metric.js';
import { expectClose, range } from '../../dsl/backends/harness.js';

const random = createRandom(1);
const noise = (rows, columns) => new Matrix(range(rows, () => range(columns, () => random.normal())));
const gram = (a) => a.mmul(a.transpose());
const unit = (size, i) => Float64Array.from(range(size, (j) => Number(i === j)));

it.each([
  ['one number', new Matrix([[3]])],
  ['the identity', Matrix.eye(4)],
  ['a zero diagonal', new Matrix(range(6, (i) => range(6, (j) => Number(Math.abs(i - j) === 1))))],
  ['full rank', gram(noise(30, 40))],
  ['low rank', gram(noise(31, 5))],
])('finds the eigenvectors of %s', (_, matrix) => {
  const { values, vectors } = eigen(matrix.to2DArray().map((row) => Float64Array.from(row)));
  const rows = new Matrix(vectors.map((row) => [...row]));
  expectClose(values.toSorted(), new EigenvalueDecomposition(matrix).realEigenvalues, 1e-11);
  expectClose(gram(rows).to1DArray(), Matrix.eye(matrix.rows).to1DArray(), 1e-12);
  expectClose(
    rows
      .transpose()
      .mmul(Matrix.diag([...values]))
      .mmul(rows)
      .to1DArray(),
    matrix.to1DArray(),
    1e-11,
  );
});

/** The inverse mass that draws from a normal give, as a matrix. The draws need not have the normal's own spread. */
function estimated(covariance, draws, name) {
  const size = covariance.rows;
  const gradients = draws.mmul(inverse(covariance)).neg();
  const windows = range(2, () => createWindow(size, draws.rows / 2, name === 'diagonal' ? 0 : draws.rows));
  for (let r = 0; r < draws.rows; r++) {
    record(windows[r % 2].draws, Float64Array.from(draws.getRow(r)));
    record(windows[r % 2].gradients, Float64Array.from(gradients.getRow(r)));
  }
  const first = diagonalMass(new Float64Array(size).fill(1));
  const metric = createMetric(estimateInverseMass(windows, first, name, { cost: 0, steps: 0 }));
  return range(size, (i) => {
    const column = new Float64Array(size);
    metric.multiply(unit(size, i), column);
    return [...column];
  }).flat();
}

it('finds the variances of independent normals from four draws', () => {
  const covariance = Matrix.diag([1e-6, 1, 1e6]);
  expectClose(estimated(covariance, noise(4, 3), 'diagonal'), covariance.to1DArray(), 1e-12);
});

it.each([5, 40])('finds the covariance of a normal in %d dimensions, whatever the draws', (size) => {
  const covariance = gram(noise(size, 2 * size)).div(2 * size);
  expectClose(estimated(covariance, noise(4 * size, size), 'dense'), covariance.to1DArray(), 1e-3);
});

it.each([6, 600])('draws momenta whose covariance is the mass, in %d dimensions', (size) => {
  const directions = Float64Array.from(
    range(2 * size, (i) => (i < size || i % 2 ? 1 : -1) / Math.sqrt(size)),
  );
  const scale = Float64Array.from(range(size, () => Math.exp(random.normal())));
  const metric = createMetric({ scale, directions, variances: Float64Array.of(50, 0.01) });
  const [momentum, velocity] = range(2, () => new Float64Array(size));
  // With p = B z, the kinetic energy is z·z for every z only if B Bᵀ is the mass.
  for (let trial = 0; trial < 25; trial++) {
    let squares = 0;
    const normal = (z = random.normal()) => ((squares += z * z), z);
    metric.drawMomentum({ normal }, momentum);
    metric.multiply(momentum, velocity);
    expectClose([momentum.reduce((sum, p, i) => sum + p * velocity[i], 0)], [squares], 1e-11);
  }
});

it('ends its windows in order, with time left for the step size', () => {
  for (let warmup = 0; warmup < 1200; warmup++) {
    const ends = windowEnds(warmup);
    expect(ends.every((end, i) => end >= (ends[i - 1] ?? 0) + 4 && end <= warmup - 10)).toBe(true);
    expect(ends.length > 0).toBe(warmup >= 14);
  }
});
