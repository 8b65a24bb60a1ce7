// How close each fossil sample is to its closest training site, against how close those sites are to each other.
import { InputError } from '../../dsl/index.js';
import type { Assemblages } from '../calibration.js';
import { checkAssemblages, holdsTaxa } from '../checks.js';
import { findAnalogues, squaredChord } from '../mat/search.js';
import { counted, listNames, rounded } from '../wording.js';
import { pairDistances } from './pair-distances.js';
import { asPercentages, type UnitChoices } from './percentages.js';

export interface ClosestAnalogue {
  /** Undefined if the sample shares no taxon with any site. */
  readonly site?: string;
  /** The squared chord distance, from 0 to 2. NaN without a site. */
  readonly distance: number;
  /** The percentage of the training set's own distances that are smaller. */
  readonly percentile: number;
  /** `good` up to their 5th percentile, `fair` up to their 10th, and `poor` beyond. */
  readonly quality: 'good' | 'fair' | 'poor';
}

export interface AnalogueQuality {
  /** One for each sample; undefined for an empty one. */
  readonly closest: readonly (ClosestAnalogue | undefined)[];
  /** Of the distances between training sites: `percentiles[5]` is the 5th, and they run from 0 to 100. */
  readonly percentiles: readonly number[];
}

export interface AnalogueSettings extends UnitChoices {
  /** Default: `console.warn`. */
  warn?(message: string): void;
}

const [GOOD, FAIR] = [5, 10];
const MANY_POOR = 0.2;
/** Among fewer sites, even a modern sample often has no neighbour within the 10th percentile. */
const FEWEST_SITES_TO_WARN = 30;

function percentileOf(sorted: Float64Array, percent: number): number {
  const place = ((sorted.length - 1) * percent) / 100;
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low + (place % 1) * (high - low);
}

function countBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function withoutEmptySites({ samples, taxa, rows, source }: Assemblages): Assemblages {
  const sites = samples.filter((_, site) => holdsTaxa(rows[site]));
  if (sites.length < 2) {
    throw new InputError(
      `${source}: only ${counted(sites.length, 'site')} with taxa, so there is no distance between sites. Add sites.`,
    );
  }
  return { samples: sites, taxa, rows: rows.filter(holdsTaxa), source };
}

/** Each core sample's closest modern analogue, classed by the distances within the training set. */
export function analogueQuality(
  training: Assemblages,
  core: Assemblages,
  settings: AnalogueSettings = {},
): AnalogueQuality {
  const given = [
    { ...training, source: training.source ?? 'The training set' },
    { ...core, source: core.source ?? 'The core' },
  ];
  given.forEach(checkAssemblages);
  const modern = asPercentages(withoutEmptySites(given[0]), 'training', settings);
  const pairs = pairDistances(modern);
  const percentiles = Array.from({ length: 101 }, (_, percent) => percentileOf(pairs, percent));

  const fossil = asPercentages(given[1], 'core', settings);
  const found = findAnalogues({ distance: squaredChord, count: 1 }, modern, fossil);
  const closest = found.map(({ sites, distances: [distance] }, i): ClosestAnalogue | undefined => {
    if (!holdsTaxa(core.rows[i])) return undefined;
    if (sites.length === 0) return { distance: NaN, percentile: NaN, quality: 'poor' };
    return {
      site: modern.samples[sites[0]],
      distance,
      percentile: (100 * countBelow(pairs, distance)) / pairs.length,
      quality: distance <= percentiles[GOOD] ? 'good' : distance <= percentiles[FAIR] ? 'fair' : 'poor',
    };
  });

  const poor = core.samples.filter((_, i) => closest[i]?.quality === 'poor');
  const classed = closest.filter(Boolean).length;
  if (modern.samples.length >= FEWEST_SITES_TO_WARN && poor.length > MANY_POOR * classed) {
    (settings.warn ?? console.warn)(
      `No close modern analogue for ${poor.length} of ${counted(classed, 'core sample')} (${listNames(poor)}): ` +
        `the nearest site is farther than ${rounded(percentiles[FAIR])}, the ${FAIR}th percentile of the squared chord ` +
        'distances between training sites. Cross-validation may understate their errors. Check the taxonomy, or ' +
        'use a training set with such assemblages.',
    );
  }
  return { closest, percentiles };
}
