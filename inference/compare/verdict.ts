// Whether a run's figures can be believed: the tests of `diagnose`, with a short answer.
import type { Samples } from '../chains/samples.js';
import { leastSize, warnOfEffectiveSize, warnOfRhat } from '../diagnostics/convergence.js';
import { FEWEST_DRAWS } from '../diagnostics/diagnose.js';
import { warnOfModes, warnOfStuckChains } from '../diagnostics/modes.js';
import type { ParameterSummary } from '../diagnostics/summary.js';

/** The row whose figure is highest. */
export const highest = <Row>(rows: readonly Row[], figure: (row: Row) => number): Row =>
  rows.reduce((best, row) => (figure(row) > figure(best) || Number.isNaN(figure(best)) ? row : best));

/** Why the run has not converged, if it has not. `rows` are those of the quantities that vary. */
export function faultOf(samples: Samples, rows: readonly ParameterSummary[]): string | undefined {
  const { chains, draws } = samples;
  if (draws < FEWEST_DRAWS) return `${draws} draws per chain are too few to judge; it takes ${FEWEST_DRAWS}`;
  if (rows.length === 0) return 'no quantity ever changed';
  if (warnOfStuckChains(samples).length > 0) return 'a chain kept one value for half of its draws';
  if (warnOfModes(samples).length > 0) return 'the chains settled in different modes';
  if (warnOfRhat(rows, chains).length > 0) {
    const { parameter, rhat } = highest(rows, (row) => row.rhat);
    return `R-hat is ${rhat.toFixed(3)} for ${parameter}`;
  }
  if (warnOfEffectiveSize(rows, chains, draws).length === 0) return undefined;
  const least = highest(rows, (row) => -leastSize(row));
  const where = least.essTail < least.essBulk ? 'tail' : 'bulk';
  return `the ${where} ESS of ${least.parameter} is ${Math.floor(leastSize(least))}, too small to trust`;
}
