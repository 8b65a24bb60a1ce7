// Warnings from R-hat and the effective sample sizes. Among thousands of parameters some look bad by chance, so
// both allow for how many there are.
import type { ParameterSummary } from './summary.js';
import { someOf } from './wording.js';

const [USUAL_RHAT, HIGHEST_RHAT] = [1.01, 1.05];
/** The chance that a good run gets a warning about R-hat is at most about this. */
const FALSE_ALARM = 0.01;
/** This share of the parameters may fall short of the effective size wanted, if none falls below half of it. */
const SHARE_SHORT = 0.01;

const wantedSize = (chains: number): number => Math.min(400, 100 * chains);

/** A discrete variable may have no tail size. */
export const leastSize = ({ essBulk, essTail }: ParameterSummary): number =>
  Math.min(essBulk, essTail || Infinity);

/**
 * For m half chains in equilibrium, R-hat² − 1 is about (χ²ₘ₋₁ / (m − 1)) · m / ESS. The bound on χ² is that of
 * Laurent & Massart (2000). Too small an ESS is no excuse, since chains that disagree have one.
 */
function rhatLimit(row: ParameterSummary, chains: number, parameters: number): number {
  if (!(leastSize(row) >= wantedSize(chains) / 2)) return USUAL_RHAT;
  const halves = 2 * chains;
  const surprise = Math.log(parameters / FALSE_ALARM) / (halves - 1);
  const ratio = 1 + 2 * Math.sqrt(surprise) + 2 * surprise;
  const size = Math.max(leastSize(row), 100 * chains);
  return Math.min(HIGHEST_RHAT, Math.max(USUAL_RHAT, Math.sqrt(1 + (ratio * halves) / size)));
}

const outOf = (some: number, all: number): string =>
  all === 1 ? 'the one parameter' : `${some} of ${all} parameters`;

export function warnOfRhat(rows: readonly ParameterSummary[], chains: number): string[] {
  const high = rows.filter((row) => row.rhat > rhatLimit(row, chains, rows.length));
  if (high.length === 0) return [];
  const worst = high
    .sort((a, b) => b.rhat - a.rhat)
    .map(({ parameter, rhat }) => `${parameter} ${rhat.toFixed(3)}`);
  return [
    `The run has not converged: R-hat is too high for ${outOf(high.length, rows.length)} (${someOf(worst)}; ` +
      `aim for ${USUAL_RHAT} or less). Do not use these results. Try a longer warm-up and more draws. If that ` +
      'fails, look for parameters that the data cannot tell apart, and give them firmer priors.',
  ];
}

export function warnOfEffectiveSize(
  rows: readonly ParameterSummary[],
  chains: number,
  draws: number,
): string[] {
  const wanted = wantedSize(chains);
  const low = rows.filter((row) => leastSize(row) < wanted).sort((a, b) => leastSize(a) - leastSize(b));
  if (low.length === 0) return [];
  const least = leastSize(low[0]);
  if (low.length <= SHARE_SHORT * rows.length && least >= wanted / 2) return [];
  const worst = low.map(
    (row) =>
      `${row.parameter} ${Math.floor(leastSize(row))} in the ${row.essTail < row.essBulk ? 'tails' : 'bulk'}`,
  );
  const enough = Number(((1.5 * draws * wanted) / least).toPrecision(1));
  return [
    `The effective sample size is below ${wanted} for ${outOf(low.length, rows.length)} (${someOf(worst)}), so ` +
      `means and intervals are imprecise and the run may not have converged. Try ${enough} draws per chain, or a ` +
      'plan that moves correlated parameters together.',
  ];
}
