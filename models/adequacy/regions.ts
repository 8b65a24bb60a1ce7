// Highest-density (HPD) regions of posteriors, and how often they hold the observed value.
import { standardNormal } from '../../dsl/index.js';
import { highestDensityRegion, type Interval } from '../../inference/index.js';
import type { Posterior } from '../posterior.js';
import { checkHeldOut, checkPosterior, checkProbability, type HeldOut } from './checks.js';

export interface RegionScores {
  /** One for each site; undefined where it has no posterior. */
  readonly regions: readonly (readonly Interval[] | undefined)[];
  /** The fraction of observed values inside their region. */
  readonly coverage: number;
  /** The mean of each region's total length. */
  readonly width: number;
}

export const holds = (region: readonly Interval[], value: number): boolean =>
  region.some(({ lower, upper }) => lower <= value && value <= upper);

export const lengthOf = (region: readonly Interval[]): number =>
  region.reduce((sum, { lower, upper }) => sum + (upper - lower), 0);

/** The likeliest cells, and as much of the next as makes up the probability. */
function gridRegion(
  { points, probabilities }: Extract<Posterior, { kind: 'grid' }>,
  wanted: number,
): Interval[] {
  const cells = points.length;
  const width = (points[cells - 1] - points[0]) / Math.max(1, cells - 1);
  const sorted = new Float64Array(probabilities).sort();
  let rank = cells - 1;
  for (let held = sorted[rank]; held < wanted && sorted[rank - 1] > 0;) held += sorted[--rank];
  const level = sorted[rank];
  let missing = wanted;
  for (let k = cells - 1; sorted[k] > level; k--) missing -= sorted[k];

  const spans: [from: number, to: number][] = [];
  for (let cell = 0; cell < cells; cell++) {
    if (probabilities[cell] < level) continue;
    let share = 1;
    if (probabilities[cell] === level) {
      share = Math.min(1, missing / level);
      missing -= level;
      if (share <= 0) continue;
    }
    const before = spans.at(-1);
    if (before?.[1] === cell) before[1] = cell + share;
    else if (probabilities[cell + 1] > level) spans.push([cell + 1 - share, cell + 1]);
    else spans.push([cell + (1 - share) / 2, cell + (1 + share) / 2]);
  }
  return spans.map(([from, to]) => ({
    lower: points[0] + width * (from - 0.5),
    upper: points[0] + width * (to - 0.5),
  }));
}

function regionFinder(probability: number): (posterior: Posterior) => Interval[] {
  checkProbability(probability);
  const reach = -standardNormal.quantile((1 - probability) / 2);
  return (posterior) => {
    if (posterior.kind === 'draws') return highestDensityRegion(posterior.draws, probability);
    if (posterior.kind === 'grid') return gridRegion(posterior, probability);
    return [{ lower: posterior.mean - reach * posterior.sd, upper: posterior.mean + reach * posterior.sd }];
  };
}

/** The shortest set that holds the probability, as intervals from low to high. */
export function posteriorRegion(posterior: Posterior, probability = 0.95): Interval[] {
  checkPosterior(posterior);
  return regionFinder(probability)(posterior);
}

/** Each site's highest-density region, with their coverage and width. Sites without a posterior are skipped. */
export function scoreRegions(heldOut: HeldOut, probability = 0.95): RegionScores {
  checkHeldOut(heldOut);
  const regionOf = regionFinder(probability);
  const regions = heldOut.posteriors.map((posterior) => posterior && regionOf(posterior));
  let [sites, covered, length] = [0, 0, 0];
  regions.forEach((region, site) => {
    if (!region) return;
    sites++;
    covered += Number(holds(region, heldOut.observed[site]));
    length += lengthOf(region);
  });
  return { regions, coverage: covered / sites, width: length / sites };
}
