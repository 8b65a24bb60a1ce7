// The ways to cut a training set. None of them looks at the sites' values.
import { createRandom, InputError } from '../../dsl/index.js';
import type { Place } from '../calibration.js';
import { distanceKm } from '../places.js';
import { shuffle } from '../shuffle.js';
import { counted } from '../wording.js';

export interface Fold {
  /** What is left out: a site, a site with its neighbours, a group, a random part, or what a resample missed. */
  readonly kind: 'site' | 'block' | 'group' | 'part' | 'resample';
  /** That of the site or the group, or else the fold's number. */
  readonly name: string;
  /** The indices of the sites to fit. A resample repeats some. */
  readonly train: readonly number[];
  /** The indices of the sites to predict. */
  readonly test: readonly number[];
}

const indices = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** `train` is listed when it is read: the lists of thousands of sites would not fit in memory together. */
function aroundEach(
  kind: Fold['kind'],
  samples: readonly string[],
  keeps: (site: number, other: number) => boolean,
): Fold[] {
  const all = indices(samples.length);
  return samples.map((name, site) => ({
    kind,
    name,
    test: [site],
    get train() {
      return all.filter((other) => other !== site && keeps(site, other));
    },
  }));
}

export const siteFolds = (samples: readonly string[]): Fold[] => aroundEach('site', samples, () => true);

/** Each site is predicted without itself and without those strictly nearer than `h` km. */
export const blockFolds = (samples: readonly string[], places: readonly Place[], h: number): Fold[] =>
  aroundEach('block', samples, (site, other) => distanceKm(places[site], places[other]) >= h);

function partition(kind: Fold['kind'], names: Iterable<string>, nameOf: readonly string[]): Fold[] {
  const all = indices(nameOf.length);
  return Array.from(names, (name) => ({
    kind,
    name,
    test: all.filter((site) => nameOf[site] === name),
    get train() {
      return all.filter((site) => nameOf[site] !== name);
    },
  }));
}

/** A fold for each group, in the order of their first sites. */
export const groupFolds = (groups: readonly string[]): Fold[] => partition('group', new Set(groups), groups);

/** `count` random parts, whose sizes differ by at most one. */
export function randomFolds(sites: number, count: number, seed: number): Fold[] {
  if (count > sites) {
    throw new InputError(
      `${counted(sites, 'site')} with taxa cannot be cut into ${count} folds. Ask for ${sites} or fewer.`,
    );
  }
  const names = indices(count).map((part) => String(part + 1));
  const dealt = indices(sites).map((site) => names[site % count]);
  return partition('part', names, shuffle(dealt, createRandom(seed, 'kfold')));
}

/** Each cycle draws as many sites as there are, with replacement, and predicts those that it missed. */
export function resampledFolds(sites: number, cycles: number, seed: number): Fold[] {
  const all = indices(sites);
  return indices(cycles).map((cycle) => {
    const random = createRandom(seed, 'bootstrap', cycle);
    const train = all.map(() => random.integer(sites)).sort((a, b) => a - b);
    const drawn = new Set(train);
    return { kind: 'resample', name: String(cycle + 1), train, test: all.filter((site) => !drawn.has(site)) };
  });
}
