// Learns the shape of a block's random walk from its warm-up: a linear map that gives steps the draws' covariance.
// Each window corrects the map by the covariance of the draws as seen through it, shrunk towards no change.

/** The shape of one group of coordinates. Matrices are lower triangles row by row, or only their diagonals. */
export interface WalkShape {
  readonly size: number;
  readonly dense: boolean;
  readonly map: Float64Array;
  /** The window's draws, through the inverse of the map: their number, mean and sums of squares. */
  count: number;
  readonly mean: Float64Array;
  readonly squares: Float64Array;
}

/** The share of warm-up, at its end, in which the shape is fixed and only the scale is tuned. */
export const SETTLING = 0.15;
/** How many independent draws the old shape is worth, for a variance. A covariance needs `size` more. */
const OLD_WORTH = 4;

const rowStart = (i: number): number => (i * (i + 1)) / 2;

export function createShape(size: number, dense: boolean): WalkShape {
  const map = new Float64Array(dense ? rowStart(size) : size);
  for (let i = 0; i < size; i++) map[dense ? rowStart(i) + i : i] = 1;
  return { size, dense, map, count: 0, mean: new Float64Array(size), squares: new Float64Array(map.length) };
}

/**
 * The steps after which the shape changes. A walk sees only a little further than it steps, so many short windows
 * come first, each of which can widen it by a factor. Two long ones then give precision.
 */
export function shapeWindows(size: number, warmup: number): number[] {
  const shortest = 20 + 10 * size;
  const ends = [0];
  for (let length = shortest; ends.at(-1)! + length <= 0.35 * warmup; length = Math.ceil(1.1 * length))
    ends.push(ends.at(-1)! + length);
  for (const share of [0.5, 1 - SETTLING]) {
    const end = Math.floor(share * warmup);
    if (end - ends.at(-1)! >= shortest) ends.push(end);
  }
  return ends.slice(1);
}

/** Multiplies a vector by the map, in place. */
export function applyShape({ size, dense, map }: WalkShape, vector: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    let sum = dense ? 0 : map[i] * vector[i];
    if (dense) for (let j = 0, row = rowStart(i); j <= i; j++) sum += map[row + j] * vector[j];
    vector[i] = sum;
  }
}

function solveInPlace(lower: Float64Array, vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) {
    const row = rowStart(i);
    for (let j = 0; j < i; j++) vector[i] -= lower[row + j] * vector[j];
    vector[i] /= lower[row + i];
  }
}

/** Adds a draw to the window, and overwrites it. */
export function recordDraw(shape: WalkShape, draw: Float64Array): void {
  const { size, dense, map, mean, squares } = shape;
  if (dense) solveInPlace(map, draw);
  const count = ++shape.count;
  for (let i = 0; i < size; i++) {
    draw[i] = (dense ? draw[i] : draw[i] / map[i]) - mean[i];
    mean[i] += draw[i] / count;
    const weighted = draw[i] * (1 - 1 / count);
    if (dense) for (let j = 0, row = rowStart(i); j <= i; j++) squares[row + j] += weighted * draw[j];
    else squares[i] += weighted * draw[i];
  }
}

/** The Cholesky factor of the window's shrunk covariance, in units of `variance`. */
function correction(shape: WalkShape, steps: number, variance: number): Float64Array {
  const { size, dense, count, squares } = shape;
  // A well-tuned walk takes about twice its dimension in steps to forget a square.
  const worth = steps / (2 * size);
  const [own, shared] = [worth / (worth + OLD_WORTH), worth / (worth + OLD_WORTH + size)];
  const seen = squares.map((sum) => sum / (count * variance));
  if (!dense) return seen.map((each) => Math.sqrt(own * each + 1 - own));
  for (let i = 0; i < size; i++) {
    for (let j = 0, row = rowStart(i); j <= i; j++) {
      let rest = i === j ? own * seen[row + j] + 1 - own : shared * seen[row + j];
      for (let k = 0; k < j; k++) rest -= seen[row + k] * seen[rowStart(j) + k];
      seen[row + j] = i === j ? Math.sqrt(rest) : rest / seen[rowStart(j) + j];
    }
  }
  return seen;
}

function corrected({ size, dense, map }: WalkShape, factor: Float64Array): Float64Array {
  if (!dense) {
    const stretch = Math.sqrt(factor.reduce((sum, each) => sum + each ** -2, 0) / size);
    return map.map((each, i) => each * factor[i] * stretch);
  }
  const [product, column] = [new Float64Array(map.length), new Float64Array(size)];
  let inverseSquares = 0;
  for (let j = 0; j < size; j++) {
    column.fill(0)[j] = 1;
    solveInPlace(factor, column);
    for (let i = j; i < size; i++) {
      inverseSquares += column[i] ** 2;
      for (let k = j; k <= i; k++) product[rowStart(i) + j] += map[rowStart(i) + k] * factor[rowStart(k) + j];
    }
  }
  return product.map((each) => each * Math.sqrt(inverseSquares / size));
}

/**
 * Ends a window of `steps` steps. `variance` is what the tuned scale implies for draws seen through the map.
 * The new map is stretched so that, on a normal target with the new covariance, the same scale is accepted as often.
 */
export function closeWindow(shape: WalkShape, steps: number, variance: number): void {
  const map = corrected(shape, correction(shape, steps, variance));
  if (map.every(Number.isFinite)) shape.map.set(map);
  shape.count = 0;
  shape.mean.fill(0);
  shape.squares.fill(0);
}
