import { ModelError } from '../../errors.js';
import { type Expr, type Operand, positions } from '../../expression.js';
import { type Axis, freshAxis, hasAxis } from '../../graph/axis.js';
import { HALF_LOG_TWO_PI } from '../../graph/special.js';
import { cholesky, diagonal, type MatrixAxes, solveTriangular } from '../../linear-algebra.js';
import { constantValues } from '../constants.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions, checkNames, checkParameter, checkRequirement, chosenName } from '../parameters.js';
import { REAL } from '../support.js';

const NAME = 'MultivariateNormal';
const FORMS = ['covariance', 'precision', 'cholesky'] as const;
type Form = (typeof FORMS)[number];

/** A mean and exactly one matrix: the covariance, its inverse, or its lower Cholesky factor. */
export type MultivariateNormalParameters = { mean: Operand } & {
  [Given in Form]: Record<Given, Expr> & Partial<Record<Exclude<Form, Given>, never>>;
}[Form];

/** What the two forms share. `factor` is the name of the lower triangular parameter. */
function common<Factor extends string>(
  factor: Factor,
  { row, column }: MatrixAxes,
): Omit<Family<'mean' | Factor>, 'logDensity'> {
  type Name = 'mean' | Factor;
  return {
    name: NAME,
    parameters: { mean: 'real', [factor]: 'real' } as Family<Name>['parameters'],
    eventAxes: [row],
    reads: { mean: [row], [factor]: [row, column] } as Family<Name>['reads'],
    support: REAL,
  };
}

const logStandard = (z: Expr, along: Axis): Expr =>
  z
    .square()
    .sum(along)
    .mul(-0.5)
    .sub(along.size * HALF_LOG_TWO_PI);

const logDeterminant = (lower: Expr, axes: MatrixAxes): Expr => diagonal(lower, axes).log().sum(axes.row);

/** x = mean + L z, where L Lᵀ is the covariance. */
const byCovariance = (axes: MatrixAxes): Family<'mean' | 'cholesky'> => ({
  ...common('cholesky', axes),
  logDensity: (x, { mean, cholesky: lower }) =>
    logStandard(solveTriangular(lower, x.sub(mean), axes), axes.row).sub(logDeterminant(lower, axes)),
  prepareDraw:
    ({ mean, cholesky: lower }) =>
    (random, out) => {
      const n = out.length;
      out.set(mean);
      for (let j = 0; j < n; j++) {
        const z = random.normal();
        for (let i = j; i < n; i++) out[i] += lower[i * n + j] * z;
      }
    },
});

/** Lᵀ (x − mean) = z, where L Lᵀ is the precision: nothing is inverted. */
const byPrecision = (axes: MatrixAxes): Family<'mean' | 'precisionCholesky'> => ({
  ...common('precisionCholesky', axes),
  logDensity: (x, { mean, precisionCholesky: lower }) =>
    logStandard(lower.mul(x.sub(mean)).sum(axes.row), axes.column).add(logDeterminant(lower, axes)),
  prepareDraw:
    ({ mean, precisionCholesky: lower }) =>
    (random, out) => {
      const n = out.length;
      for (let i = n - 1; i >= 0; i--) {
        let rest = random.normal();
        for (let j = i + 1; j < n; j++) rest -= lower[j * n + i] * out[j];
        out[i] = rest / lower[i * n + i];
      }
      for (let i = 0; i < n; i++) out[i] += mean[i];
    },
});

/** The lower factor of the matrix that was given, which is checked if it is constant. */
function lowerFactor(form: Form, matrix: Expr, axes: MatrixAxes): Expr {
  const { row, column } = axes;
  if (
    row.name === column.name ||
    row.size !== column.size ||
    !hasAxis(matrix.axes, row) ||
    !hasAxis(matrix.axes, column)
  ) {
    throw new ModelError(
      `${NAME}: '${form}' must be on '${row.name}' and '${column.name}', and these must be two axes of one length. Declare a second axis for the columns.`,
    );
  }
  const main = diagonal(matrix, axes);
  const check = (name: string, value: Expr, holds: Expr, must: string): void =>
    checkRequirement(NAME, { name, value, holds, must });
  check(`the diagonal of ${form}`, main, main.gt(0), 'be above 0. Check how the matrix is built.');
  if (form === 'cholesky') {
    const allowed = positions(column).le(positions(row)).or(matrix.eq(0));
    check(form, matrix, allowed, 'be 0, since the factor is lower triangular. Transpose an upper factor.');
    return matrix;
  }
  const spare = freshAxis('row', row.size);
  const transposed = matrix.rename(row, spare).rename(column, row).rename(spare, column);
  const slack = main.sqrt().mul(main.sqrt().rename(row, column)).mul(1e-8);
  check(
    form,
    matrix,
    matrix.sub(transposed).abs().le(slack),
    'equal its mirror image. Give the whole symmetric matrix.',
  );
  const lower = cholesky(matrix, axes);
  if (constantValues(lower)?.some(Number.isNaN)) {
    throw new ModelError(
      `${NAME}: '${form}' is not positive definite. Look for repeated rows, or add a small number to its diagonal.`,
    );
  }
  return lower;
}

/** A normal vector along `row`. The matrix lies on `row` and `column`. */
export function MultivariateNormal(given: MultivariateNormalParameters, axes: MatrixAxes): Distribution {
  checkNames(NAME, given, ['mean', ...FORMS], ['mean']);
  checkAxisOptions(NAME, axes, ['row', 'column']);
  const form = chosenName(NAME, given, FORMS);
  const mean = checkParameter(NAME, 'mean', 'real', given.mean);
  if (hasAxis(mean.axes, axes.column) && axes.column.name !== axes.row.name) {
    throw new ModelError(
      `${NAME}: the mean must lie along '${axes.row.name}', not '${axes.column.name}'. Rename its axis.`,
    );
  }
  const lower = lowerFactor(form, checkParameter(NAME, form, 'real', given[form]!), axes);
  const recipe = [NAME, { mean, [form]: given[form] }, { ...axes }] as const;
  return form === 'precision'
    ? createDistribution({ ...byPrecision(axes), recipe }, { mean, precisionCholesky: lower })
    : createDistribution({ ...byCovariance(axes), recipe }, { mean, cholesky: lower });
}
