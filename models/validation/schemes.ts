// The schemes of validation: their settings, and the folds that these give.
import { InputError } from '../../dsl/index.js';
import type { IrmcmcSettings } from '../../inference/index.js';
import type { Place, TrainingSet } from '../calibration.js';
import { checkTrainingPlaces } from '../cores/checks.js';
import { counted, listNames } from '../wording.js';
import { blockFolds, type Fold, groupFolds, randomFolds, resampledFolds, siteFolds } from './folds.js';

const SCHEMES = ['loo', 'irmcmc', 'kfold', 'group', 'h-block', 'bootstrap'] as const;

export type Scheme = (typeof SCHEMES)[number];

export const defaultFolds = (sites: number): number => Math.min(10, sites);
export const DEFAULT_CYCLES = 100;

export interface SchemeSettings {
  /** Default: loo, which leaves out one site at a time. */
  readonly scheme?: Scheme;
  /** For loo: refit for each site, even if the fit has a quicker way. The other schemes with folds always do. */
  readonly strict?: boolean;
  /** For that scheme. */
  readonly irmcmc?: IrmcmcSettings;
  /** For kfold: how many. Default: 10, or one for each site if there are fewer. */
  readonly folds?: number;
  /** For group: that of each site of the training set. */
  readonly groups?: readonly string[];
  /** For h-block: sites nearer than this many km to the one predicted are left out. It needs the set's `places`. */
  readonly h?: number;
  /** For bootstrap: how many resamples. Default: 100. */
  readonly cycles?: number;
}

const OWNERS = { strict: 'loo', folds: 'kfold', groups: 'group', h: 'h-block', cycles: 'bootstrap' } as const;

export function checkCount(name: string, count: number | undefined): void {
  if (count === undefined || (Number.isInteger(count) && count >= 2)) return;
  throw new InputError(`${name} cannot be ${count}. Give a whole number of 2 or more.`);
}

export function checkGroups({ samples }: TrainingSet, groups: readonly string[]): void {
  if (groups.length !== samples.length) {
    throw new InputError(
      `${counted(groups.length, 'group name')} for ${counted(samples.length, 'site')}. Give one per site.`,
    );
  }
  const blank = samples.filter((_, site) => typeof groups[site] !== 'string' || groups[site] === '');
  if (blank.length > 0) throw new InputError(`No group for ${listNames(blank)}. Give each site's, as text.`);
}

/** Refuses an unknown scheme, and settings that it lacks or would ignore. */
export function checkScheme(settings: SchemeSettings, training: TrainingSet): void {
  const { scheme = 'loo', folds, groups, h, cycles } = settings;
  if (!SCHEMES.includes(scheme)) {
    throw new InputError(`There is no scheme '${scheme}'. Choose one of: ${SCHEMES.join(', ')}.`);
  }
  for (const [name, owner] of Object.entries(OWNERS)) {
    const value = settings[name as keyof typeof OWNERS];
    if (value === undefined || value === false || owner === scheme) continue;
    throw new InputError(`${name} belongs to the scheme ${owner}. Choose that scheme, or leave it out.`);
  }
  checkCount('folds', folds);
  checkCount('cycles', cycles);
  if (scheme === 'group') {
    if (!groups) throw new InputError("The scheme group needs groups. Give the name of each site's group.");
    checkGroups(training, groups);
  }
  if (scheme !== 'h-block') return;
  if (h === undefined || !(Number.isFinite(h) && h >= 0)) {
    throw new InputError('The scheme h-block needs h. Give a distance of 0 km or more.');
  }
  checkTrainingPlaces(training);
}

function placesOf({ samples, places }: TrainingSet): Place[] {
  const lost = samples.filter((_, site) => !places?.[site]);
  if (lost.length === 0) return places as Place[];
  throw new InputError(
    `The scheme h-block needs the place of every site, and has none for ${listNames(lost)}. ` +
      'Give their lat and lon, or remove them.',
  );
}

/** The folds of a scheme that refits. Their indices are into `used`: those sites of `given` that hold taxa. */
export function foldsOf(
  settings: SchemeSettings,
  given: TrainingSet,
  used: TrainingSet,
  seed: number,
): Fold[] {
  const { samples } = used;
  switch (settings.scheme) {
    case 'kfold':
      return randomFolds(samples.length, settings.folds ?? defaultFolds(samples.length), seed);
    case 'group': {
      const groupOf = new Map(given.samples.map((site, index) => [site, settings.groups![index]]));
      return groupFolds(samples.map((site) => groupOf.get(site)!));
    }
    case 'h-block':
      return blockFolds(samples, placesOf(used), settings.h!);
    case 'bootstrap':
      return resampledFolds(samples.length, settings.cycles ?? DEFAULT_CYCLES, seed);
    default:
      return siteFolds(samples);
  }
}
