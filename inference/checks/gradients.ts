// Each continuous unknown's gradient, in the free coordinates that samplers use, against central differences.
import type { Backend } from '../../dsl/backends/backend.js';
import { defaultBackend } from '../../dsl/backends/index.js';
import type { Environment } from '../../dsl/model/draw.js';
import type { Model } from '../../dsl/model/model.js';
import { createRandom, type Random } from '../../dsl/random/random.js';
import { blockOf } from '../conditional/block.js';
import { type Differentiable, differentiable } from '../conditional/differentiable.js';

export interface GradientCheck {
  readonly name: string;
  /** The number of slopes that were compared. */
  readonly compared: number;
  /** The largest discrepancy, as a share of the slope, or of 1 if that is more. */
  readonly error: number;
  /** What is wrong, in words. */
  readonly fault?: string;
}

const TOLERANCE = 1e-5;
/** No one step suits all scales, so a slope passes if any of these confirms it. */
const STEPS = [1e-5, 1e-6, 1e-4, 1e-3, 1e-7, 1e-8, 1e-10];
/** The share of a log density that rounding may change, and the least step for which that is allowed for. */
const [ROUNDING, LEAST_ALLOWED_STEP] = [1e-14, 1e-6];
/** So far from the bulk, a density is near overflow, and no chain stays. */
const FARTHEST = 1e9;
const MOST_COORDINATES = 6;
/** Moves a point off any kink, on which a given start may lie. */
const JITTER = 0.01;

/** Some single coordinates, and one direction that holds them all. */
function directions(dimension: number, random: Random): Float64Array[] {
  const singles = Array.from({ length: Math.min(dimension, MOST_COORDINATES) }, (_, i) => {
    const direction = new Float64Array(dimension);
    direction[dimension > MOST_COORDINATES ? random.integer(dimension) : i] = 1;
    return direction;
  });
  return dimension > MOST_COORDINATES ? [...singles, singles[0].map(() => random.normal())] : singles;
}

/** The closest that a difference comes to the slope; nothing where the density ends within every step. */
function compare(
  density: Differentiable,
  position: Float64Array,
  direction: Float64Array,
  slope: number,
): { difference: number; error: number; agrees: boolean } | undefined {
  const unused = new Float64Array(position.length);
  const at = (step: number): number =>
    density.logDensity(
      position.map((x, i) => x + step * direction[i]),
      unused,
    );
  let best: ReturnType<typeof compare>;
  for (const step of STEPS) {
    const [above, below] = [at(step), at(-step)];
    const difference = (above - below) / (2 * step);
    if (!Number.isFinite(difference)) continue;
    const scale = Math.max(1, Math.abs(slope));
    const error = Math.abs(difference - slope) / scale;
    const rounding = step < LEAST_ALLOWED_STEP ? 0 : (ROUNDING * Math.abs(above)) / step / scale;
    const agrees = error <= TOLERANCE + rounding || (best?.agrees ?? false);
    best = best && best.error < error ? { ...best, agrees } : { difference, error, agrees };
    if (error <= TOLERANCE / 100) break;
  }
  return best;
}

/** `points` have positive density. The back end must compute in float64. */
export function checkGradient(
  model: Model,
  name: string,
  points: readonly Environment[],
  backend: Backend = defaultBackend,
): GradientCheck {
  const random = createRandom(0, 'gradient check', name);
  const values = structuredClone(points[0]);
  const density = differentiable(blockOf(model, [name]), { values, backend });
  const gradient = new Float64Array(density.dimension);
  let [compared, error] = [0, 0];
  try {
    for (const point of points) {
      for (const key of Object.keys(values)) values[key].set(point[key]);
      const exact = new Float64Array(density.dimension);
      density.refresh(exact);
      const position = exact.map((x) => x + JITTER * (2 * random.uniform() - 1));
      if (!(Math.abs(density.logDensity(position, gradient)) < FARTHEST)) continue;
      const bad = gradient.find((slope) => !Number.isFinite(slope));
      if (bad !== undefined) {
        const fault = `is ${bad} at a point where the density is finite. Look for a square root, a power or a logarithm of 0, or for an overflow, and guard it with select`;
        return { name, compared, error: NaN, fault };
      }
      for (const direction of directions(density.dimension, random)) {
        const slope = direction.reduce((sum, part, i) => sum + part * gradient[i], 0);
        const found = compare(density, position, direction, slope);
        if (!found) continue;
        [compared, error] = [compared + 1, Math.max(error, found.error)];
        if (found.agrees) continue;
        const fault = `is ${slope.toPrecision(6)} where finite differences give ${found.difference.toPrecision(6)}. Look for a density that jumps, or for large terms that cancel`;
        return { name, compared, error, fault };
      }
    }
    return { name, compared, error };
  } finally {
    density.dispose();
  }
}
