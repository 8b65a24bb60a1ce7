// How much work each case gets. The defaults fall as the cases grow in number, since each then matters less.
import { InputError } from '../../dsl/errors.js';

export interface IrmcmcSettings {
  /** `integrated`, the default, or the `paper`'s, which integrate nothing out, often collapse, and never repeat a draw. */
  readonly weights?: 'integrated' | 'paper';
  /** L: the most draws that are weighed. Default: from 4000 for up to 500 cases to 400 for 5000 or more. */
  readonly candidates?: number;
  /** K₁: the draws that are resampled for each case. Default: an eighth of L, from 50 to 200. */
  readonly resamples?: number;
  /** K₂: the steps that each inner chain keeps. Default: from 50 for up to 2000 cases to 20 for 5000 or more. */
  readonly innerSteps?: number;
  /** The steps that it discards first. Default: 15. */
  readonly innerWarmup?: number;
  /** The most cases to refit exactly, of those whose weights collapse. Default: 0. */
  readonly refits?: number;
}

const LEAST = { candidates: 40, resamples: 20, innerSteps: 1, innerWarmup: 0, refits: 0 };

export const SETTINGS = ['weights', ...Object.keys(LEAST)];

const within = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, Math.round(value)));

/** `draws` is the number that the chains will keep in all. */
export function resolveSettings(
  given: IrmcmcSettings,
  cases: number,
  draws: number,
): Required<IrmcmcSettings> {
  for (const [name, least] of Object.entries(LEAST)) {
    const value = given[name as keyof typeof LEAST];
    if (value === undefined || (Number.isSafeInteger(value) && value >= least)) continue;
    throw new InputError(`'${name}' is ${value}, but must be a whole number of ${least} or more.`);
  }
  const {
    weights = 'integrated',
    innerSteps = within(1e5 / cases, 20, 50),
    innerWarmup = 15,
    refits = 0,
  } = given;
  if (weights !== 'integrated' && weights !== 'paper') {
    throw new InputError(`There are no weights '${weights}'. Choose integrated or paper.`);
  }
  const wanted = given.candidates ?? Math.max(within(2e6 / cases, 400, 4000), 8 * (given.resamples ?? 0));
  const candidates = Math.min(draws, wanted);
  const { resamples = within(candidates / 8, within(candidates / 4, LEAST.resamples, 50), 200) } = given;
  if (2 * resamples > candidates) {
    throw new InputError(
      `Resampling ${resamples} draws needs at least ${2 * resamples}, but there are ${candidates}. Ask for more draws or candidates, or fewer resamples.`,
    );
  }
  return { weights, candidates, resamples, innerSteps, innerWarmup, refits };
}
