import { InputError } from '../../dsl/index.js';
import type { Posterior } from '../posterior.js';

/** One variable at each site: what was observed, and the posterior without it. A `Validation` is one. */
export interface HeldOut {
  readonly observed: readonly number[];
  readonly posteriors: readonly (Posterior | undefined)[];
}

const TOTAL_TOLERANCE = 1e-4;
/** As a share of a cell: enough for points that were rounded. */
const SPACING_TOLERANCE = 0.1;

export function checkProbability(probability: number): void {
  if (probability > 0 && probability < 1) return;
  throw new InputError(`The probability is ${probability}, but must lie between 0 and 1, such as 0.95.`);
}

function allFinite(values: ArrayLike<number>): boolean {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return false;
  return values.length > 0;
}

function sumsToOne(probabilities: ArrayLike<number>): boolean {
  let sum = 0;
  for (let k = 0; k < probabilities.length; k++) sum += probabilities[k] >= 0 ? probabilities[k] : NaN;
  return Math.abs(sum - 1) < TOTAL_TOLERANCE;
}

function risesEvenly(points: ArrayLike<number>): boolean {
  const width = (points[points.length - 1] - points[0]) / Math.max(1, points.length - 1);
  for (let k = 1; k < points.length; k++) {
    if (!(Math.abs(points[k] - points[k - 1] - width) < SPACING_TOLERANCE * width)) return false;
  }
  return allFinite(points);
}

/** What the posterior lacks, if anything. */
function needOf(posterior: Posterior): string | undefined {
  switch (posterior.kind) {
    case 'normal':
      if (allFinite([posterior.mean, posterior.sd]) && posterior.sd >= 0) return undefined;
      return 'a finite mean and a finite sd of 0 or more';
    case 'grid':
      if (!risesEvenly(posterior.points)) return 'points that rise in equal steps';
      if (posterior.points.length === posterior.probabilities.length && sumsToOne(posterior.probabilities))
        return undefined;
      return 'a probability for each point, with a total of 1';
    case 'draws':
      return allFinite(posterior.draws) ? undefined : 'one or more draws, all finite';
    default:
      return "the kind 'normal', 'grid' or 'draws'";
  }
}

export function checkPosterior(posterior: Posterior, site?: number): void {
  const need = needOf(posterior);
  if (need)
    throw new InputError(`The posterior${site === undefined ? '' : ` of site ${site + 1}`} needs ${need}.`);
}

export function checkHeldOut({ observed, posteriors }: HeldOut): void {
  if (observed.length !== posteriors.length) {
    throw new InputError(
      `${observed.length} observed values for ${posteriors.length} posteriors. Give one each.`,
    );
  }
  posteriors.forEach((posterior, site) => {
    if (!posterior) return;
    checkPosterior(posterior, site);
    if (Number.isFinite(observed[site])) return;
    throw new InputError(
      `The observed value of site ${site + 1} is ${observed[site]}. Give a finite number.`,
    );
  });
}
