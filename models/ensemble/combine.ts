// From the members' estimates of a sample to the ensemble's predictive distribution.
import { type Posterior, posteriorMean } from '../posterior.js';
import { errorQuantiles, stackErrors, type Weigh } from './weights.js';

/** For each sample, each member's estimate, or NaN. */
export type Estimates = readonly (readonly number[])[];

export interface Combination {
  /** One for each member; 0 for those that take no part. */
  readonly weights: readonly number[];
  /** Observed minus combined, at each site that all the members taking part could predict. */
  readonly errors: readonly number[];
  readonly quantiles: Float64Array;
}

export interface Combiner {
  /** That of the members that are flagged. Undefined if they share too few sites. */
  combinationOf(present: readonly boolean[]): Combination | undefined;
  /** By the members that have an estimate, with weights and errors of their own. */
  posteriorOf(estimates: readonly number[]): Posterior | undefined;
}

const FEWEST_ERRORS = 3;

export const toEstimates = (members: readonly (readonly (Posterior | undefined)[])[]): Estimates =>
  members[0].map((_, i) => members.map((posteriors) => (posteriors[i] ? posteriorMean(posteriors[i]) : NaN)));

export function createCombiner(
  observed: readonly number[],
  crossValidated: Estimates,
  weigh: Weigh,
): Combiner {
  function combine(present: readonly boolean[]): Combination | undefined {
    const members = [...present.keys()].filter((m) => present[m]);
    const rows = crossValidated
      .map((estimates, site) => members.map((m) => observed[site] - estimates[m]))
      .filter((row) => row.every(Number.isFinite));
    if (members.length === 0 || rows.length < FEWEST_ERRORS) return undefined;
    const { weights, errors } = stackErrors(rows, weigh);
    return {
      weights: present.map((_, m) => weights[members.indexOf(m)] ?? 0),
      errors,
      quantiles: errorQuantiles(errors),
    };
  }

  const known = new Map<string, Combination | undefined>();
  function combinationOf(present: readonly boolean[]): Combination | undefined {
    const key = present.join();
    if (!known.has(key)) known.set(key, combine(present));
    return known.get(key);
  }

  return {
    combinationOf,
    posteriorOf(estimates) {
      const combination = combinationOf(estimates.map(Number.isFinite));
      if (!combination) return undefined;
      const centre = combination.weights.reduce(
        (sum, weight, m) => (weight > 0 ? sum + weight * estimates[m] : sum),
        0,
      );
      return { kind: 'draws', draws: combination.quantiles.map((error) => centre + error) };
    },
  };
}
