// Pointwise and simultaneous limits of a core's paths (Holmström et al. 2015, section 3.2).
import { InputError } from '../../dsl/index.js';
import { highestDensityRegion, type Interval } from '../../inference/index.js';
import type { CorePaths } from '../calibration.js';
import { type Posterior, posteriorMean, posteriorSd } from '../posterior.js';

const PROBABILITY = 0.95;

export interface PathPoint {
  readonly age: number;
  readonly posterior: Posterior;
  /** The 95% highest-density region at this age: one interval, or more if the posterior has modes far apart. */
  readonly highestDensity: readonly Interval[];
  /** 95% of the paths stay within these limits at all the ages together. */
  readonly band: Interval;
}

/** The paths at some of their ages, by default all. The band is mean ± Δ sd, with one Δ for those ages. */
export function summarisePaths(paths: CorePaths, ages: readonly number[] = paths.ages): PathPoint[] {
  const { values } = paths;
  const positions = new Map(paths.ages.map((age, position) => [age, position]));
  const furthest = new Float64Array(values.length / paths.ages.length);
  const points = ages.map((age) => {
    const position = positions.get(age);
    if (position === undefined)
      throw new InputError(`The paths have no age ${age}. Choose among their ages.`);
    const draws = furthest.map((_, draw) => values[draw * paths.ages.length + position]);
    const posterior: Posterior = { kind: 'draws', draws };
    const [mean, sd] = [posteriorMean(posterior), posteriorSd(posterior)];
    for (let draw = 0; sd > 0 && draw < draws.length; draw++)
      furthest[draw] = Math.max(furthest[draw], Math.abs(draws[draw] - mean) / sd);
    return { age, posterior, highestDensity: highestDensityRegion(draws, PROBABILITY), mean, sd };
  });
  const reach = furthest.sort()[Math.ceil(PROBABILITY * furthest.length) - 1];
  return points.map(({ mean, sd, ...point }) => ({
    ...point,
    band: { lower: mean - reach * sd, upper: mean + reach * sd },
  }));
}
