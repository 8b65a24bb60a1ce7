// The results of a scheme of validation.
import type { LeftOutCase } from '../../inference/index.js';
import type { Fit, Predictions } from '../calibration.js';

/** One sample's predictions over the cycles. For a training site, only the cycles that missed it count. */
export interface SampleError {
  readonly mean: number;
  /** Their sd: the error that comes from estimating the calibration. */
  readonly v1: number;
  /** The standard error of prediction, √(v1² + s2²). */
  readonly sep: number;
  /** How many there are. */
  readonly cycles: number;
}

export interface BootstrapErrors {
  /** One for each sample; undefined where fewer than two cycles predict it. */
  readonly errors: readonly (SampleError | undefined)[];
  /** The root mean square, over the training sites, of their predictions about their own mean. */
  readonly s1: number;
  /** The root mean square, over the training sites, of observed minus that mean. It is also called v2. */
  readonly s2: number;
  /** √(s1² + s2²): the error of a single cycle's prediction. */
  readonly rmsep: number;
}

/** How far a site's posterior by `irmcmc` can be trusted. */
export type Reliability = Omit<LeftOutCase, 'draws'>;

/** What a scheme finds. */
export interface Validated extends Pick<Fit, 'summary' | 'tables'> {
  /** For each variable, those of the sites. */
  readonly posteriors: readonly Predictions['posteriors'][];
  readonly reliability?: readonly Reliability[];
  /** For each variable. */
  readonly bootstrap?: readonly BootstrapErrors[];
}
