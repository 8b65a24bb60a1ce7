import { ModelError } from '../../errors.js';
import { type Expr, type Operand, positions, select } from '../../expression.js';
import { type Axis, hasAxis } from '../../graph/axis.js';
import { HALF_LOG_TWO_PI } from '../../graph/special.js';
import { diagonal, type MatrixAxes, solveTriangular } from '../../linear-algebra.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions, checkNames, checkParameter, checkRequirement } from '../parameters.js';
import { REAL } from '../support.js';

const NAME = 'RandomWalk';

export interface RandomWalkParameters {
  /** The mean of the first value. Without it, that value has a flat prior. */
  start?: Operand;
  /** That of the step into each element; for the first, of its distance from `start`. */
  variance: Operand;
  /** The lower factor of a covariance across `row`, by which each variance is multiplied. */
  cholesky?: Expr;
}

type Walk = Family<'variance', 'start' | 'cholesky'>;

function walk(over: Axis, matrix?: MatrixAxes): Walk {
  const across = matrix ? [matrix.row] : [];
  const width = matrix?.row.size ?? 1;
  return {
    name: NAME,
    parameters: { variance: 'positive' },
    optional: { start: 'real', cholesky: 'real' },
    eventAxes: [over, ...across],
    reads: { variance: [over], start: across, cholesky: matrix ? [matrix.row, matrix.column] : [] },
    support: REAL,
    // Sums come last, so that each element of a summand holds one step and no more.
    logDensity(x, { start, variance, cholesky: lower }) {
      const steps = x.sub(x.shift(over, 1, start ?? 0));
      const total = (term: Expr): Expr => (start ? term : select(positions(over).gt(0), term, 0)).sum(over);
      const squares = total((lower ? solveTriangular(lower, steps, matrix!) : steps).square().div(variance));
      const count = over.size - (start ? 0 : 1);
      const density = (matrix ? squares.sum(matrix.row) : squares)
        .mul(-0.5)
        .sub(total(variance.log()).mul(width / 2))
        .sub(count * width * HALF_LOG_TWO_PI);
      return lower ? density.sub(diagonal(lower, matrix!).log().sum(matrix!.row).mul(count)) : density;
    },
    cannotDraw: ({ start }) => (start ? undefined : "Without 'start' it is improper. Give one to simulate."),
    prepareDraw:
      ({ start, variance, cholesky: lower }) =>
      (random, out) => {
        for (let t = 0, at = 0; t < over.size; t++, at += width) {
          for (let i = 0; i < width; i++) out[at + i] = t === 0 ? start![i] : out[at + i - width];
          for (let j = 0; j < width; j++) {
            const z = Math.sqrt(variance[t]) * random.normal();
            for (let i = j; i < width; i++) out[at + i] += lower ? lower[i * width + j] * z : z;
          }
        }
      },
  };
}

function checkFactor(given: Expr, over: Axis, matrix: MatrixAxes): void {
  const { row, column } = matrix;
  const lower = checkParameter(NAME, 'cholesky', 'real', given);
  const distinct = new Set([over.name, row.name, column.name]).size === 3;
  if (!distinct || row.size !== column.size || !hasAxis(lower.axes, row) || !hasAxis(lower.axes, column)) {
    throw new ModelError(
      `${NAME}: 'cholesky' must be on '${row.name}' and '${column.name}', which must be two axes of one length, and not '${over.name}'. Declare a second axis for the columns.`,
    );
  }
  const main = diagonal(lower, matrix);
  checkRequirement(NAME, {
    name: 'the diagonal of cholesky',
    value: main,
    holds: main.gt(0),
    must: 'be above 0. Check how the matrix is built.',
  });
  checkRequirement(NAME, {
    name: 'cholesky',
    value: lower,
    holds: positions(column).le(positions(row)).or(lower.eq(0)),
    must: 'be 0, since the factor is lower triangular. Transpose an upper factor.',
  });
}

/** A Gaussian Markov chain along `over`. With `cholesky`, its steps are correlated across `row`. */
export function RandomWalk(
  given: RandomWalkParameters,
  axes: { over: Axis } & Partial<MatrixAxes>,
): Distribution {
  checkNames(NAME, given, ['start', 'variance', 'cholesky'], ['variance']);
  const { start, cholesky } = given;
  checkAxisOptions(NAME, axes, cholesky === undefined ? ['over'] : ['over', 'row', 'column']);
  const { over } = axes;
  const matrix = cholesky === undefined ? undefined : { row: axes.row!, column: axes.column! };
  if (matrix) checkFactor(cholesky!, over, matrix);
  // Without a start the first variance is not read, so it may be anything, such as 0.
  const variance =
    start === undefined && typeof given.variance === 'object'
      ? select(positions(over).gt(0), given.variance, 1)
      : given.variance;
  const recipe = [NAME, { ...given }, { ...axes }] as const;
  return createDistribution({ ...walk(over, matrix), recipe }, { start, variance, cholesky });
}
