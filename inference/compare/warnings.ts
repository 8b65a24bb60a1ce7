// What may make a comparison mislead.
import { shown } from '../diagnostics/wording.js';
import { describeDifference } from './agreement.js';
import type { Terms } from './budget.js';
import type { ComparedPlan, SamplerComparison } from './standings.js';

/** A run keeps to its budget if it is within this factor of it. */
const LEEWAY = 1.25;
/** With a least ESS above this share of the kept draws, thinning may have thrown information away. */
const SATURATED = 0.5;

export const keepsTo = (budget: number, seconds: number): boolean =>
  seconds <= budget * LEEWAY && seconds >= budget / LEEWAY;

function warnOfPlan({ name, figures, length }: ComparedPlan, terms: Terms, budgeted: boolean): string[] {
  if (!figures || !length) return [];
  const warnings: string[] = [];
  if (budgeted && !keepsTo(terms.seconds, figures.cpuSeconds)) {
    warnings.push(
      `'${name}' took ${shown(figures.cpuSeconds)} CPU seconds a run, where the budget is ${terms.seconds}. Its ` +
        'figures are per second used, but its chance to converge was not equal. A larger budget is easier to keep to.',
    );
  }
  if (length.thin > 1 && figures.leastEss > SATURATED * terms.chains * length.draws) {
    warnings.push(
      `'${name}' kept one draw in ${length.thin}, and those are nearly independent, so its ESS is a lower bound. ` +
        'Keep more draws, record fewer variables, or give a smaller budget.',
    );
  }
  if (figures.divergences > 0) {
    warnings.push(
      `'${name}' diverged in ${figures.divergences} of its iterations after warm-up, so it may miss part of the ` +
        "posterior. Raise its 'targetAcceptance'.",
    );
  }
  return warnings;
}

/** `budgeted` names the plans whose length came from the budget. */
export const warningsOf = (
  { plans, agreement }: SamplerComparison,
  terms: Terms,
  budgeted: readonly string[],
): string[] => [
  ...agreement
    .filter(({ agree }) => agree === false)
    .map(
      (pair) =>
        `'${pair.plans[0]}' and '${pair.plans[1]}' each seem to have converged, but ${describeDifference(pair)}. ` +
        'One misses part of the posterior, or their models differ. Do not trust their ranks.',
    ),
  ...plans.flatMap((plan) => warnOfPlan(plan, terms, budgeted.includes(plan.name))),
];
