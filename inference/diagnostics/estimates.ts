// Everything that is reported of one quantity's draws. The definitions are those of R's posterior package.
import { InputError } from '../../dsl/errors.js';
import { effectiveSize, meanOf, scaleReduction, spreadOf, varianceOf } from './mixing.js';
import { inOrder, orderOf, quantileOf } from './order.js';
import { foldedScores, normalScores } from './ranks.js';

/** A figure that the draws cannot give, such as the R-hat of a constant, is NaN. */
export interface Estimates {
  readonly mean: number;
  readonly sd: number;
  /** The Monte Carlo standard error of the mean. */
  readonly mcseMean: number;
  readonly q05: number;
  readonly q50: number;
  readonly q95: number;
  readonly essBulk: number;
  readonly essTail: number;
  readonly rhat: number;
}

/** One quantity's draws: an array for each chain, all of one length. */
export type Chains = readonly ArrayLike<number>[];

const UNKNOWN = { mcseMean: NaN, essBulk: NaN, essTail: NaN, rhat: NaN };

/** Without the middle draw of each chain of odd length, so that the array holds half chains. */
function halves(values: Float64Array, draws: number): Float64Array {
  return draws % 2 === 0 ? values : values.filter((_, i) => i % draws !== (draws - 1) / 2);
}

function indicators(values: Float64Array, limit: number): Float64Array {
  const below = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) below[i] = values[i] <= limit ? 1 : 0;
  return below;
}

/** `values` holds chains of `draws` each, one after another. */
export function estimate(values: Float64Array, draws: number): Estimates {
  const [mean, sd] = [meanOf(values), Math.sqrt(varianceOf(values))];
  if (Number.isNaN(mean) && values.some(Number.isNaN)) {
    return { mean, sd, q05: NaN, q50: NaN, q95: NaN, ...UNKNOWN };
  }
  let order = orderOf(values);
  let sorted = inOrder(values, order);
  const [q05, q50, q95] = [0.05, 0.5, 0.95].map((probability) => quantileOf(sorted, probability));
  const length = Math.floor(draws / 2);
  if (length < 2 || sorted[0] === sorted[sorted.length - 1]) return { mean, sd, q05, q50, q95, ...UNKNOWN };

  const split = halves(values, draws);
  if (split !== values) sorted = inOrder(split, (order = orderOf(split)));
  const sizeOf = (series: Float64Array): number => effectiveSize(spreadOf(series, length));
  const bulk = spreadOf(normalScores(sorted, order), length);
  // Two values that are equally common fold into one, which says nothing.
  const folded = scaleReduction(spreadOf(foldedScores(sorted, order, q50), length)) || 0;
  return {
    mean,
    sd,
    q05,
    q50,
    q95,
    mcseMean: sd / Math.sqrt(sizeOf(split)),
    essBulk: effectiveSize(bulk),
    essTail: Math.min(sizeOf(indicators(split, q05)), sizeOf(indicators(split, q95))),
    rhat: Math.max(scaleReduction(bulk), folded),
  };
}

function estimateChains(chains: Chains): Estimates {
  const draws = chains?.[0]?.length;
  if (!Array.isArray(chains) || !(draws > 0)) {
    throw new InputError('A diagnostic needs a list of chains, each a list of draws. Give one as [draws].');
  }
  const values = new Float64Array(chains.length * draws);
  chains.forEach((chain, c) => {
    if (chain?.length !== draws) {
      throw new InputError(
        `Chain ${c + 1} has ${chain?.length ?? 'no'} draws, but chain 1 has ${draws}. Cut them to one length.`,
      );
    }
    values.set(chain, c * draws);
  });
  return estimate(values, draws);
}

/** The larger of the rank-normalised split R-hat and the same of the distances from the median. */
export const rhat = (chains: Chains): number => estimateChains(chains).rhat;

/** The effective sample size of the rank-normalised draws. */
export const essBulk = (chains: Chains): number => estimateChains(chains).essBulk;

/** The smaller of the effective sample sizes of the 5% and 95% quantiles. */
export const essTail = (chains: Chains): number => estimateChains(chains).essTail;

/** The Monte Carlo standard error of the mean. */
export const mcseMean = (chains: Chains): number => estimateChains(chains).mcseMean;
