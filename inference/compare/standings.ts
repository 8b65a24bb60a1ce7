// From the trials of all plans to their figures, verdicts and ranks.
import { quantileOf } from '../diagnostics/order.js';
import type { Plan } from '../plan/step.js';
import { describeDifference, type Difference, isChance, largestDifference, pairsOf } from './agreement.js';
import type { RunLength } from './contender.js';
import { type Trial, varies } from './trial.js';
import { highest } from './verdict.js';

/** The least and the median are over the quantities, and ESS is the bulk ESS of all chains together. */
export interface SamplerFigures {
  readonly cpuSeconds: number;
  /** Of a density, in warm-up and after it. Those of annealing are not counted. */
  readonly evaluations: number;
  readonly leastEss: number;
  readonly medianEss: number;
  readonly leastEssPerSecond: number;
  readonly medianEssPerSecond: number;
  readonly leastEssPerEvaluation: number;
  readonly medianEssPerEvaluation: number;
  readonly worstRhat: number;
  /** The mean over the steps that can reject, weighted by their evaluations. */
  readonly acceptance: number;
  /** The squared jump per iteration in posterior variances, averaged over the quantities. Independent draws give 2. */
  readonly jump: number;
  readonly divergences: number;
}

export interface ComparedRun extends Trial {
  readonly figures: SamplerFigures;
  /** From all other runs that converged, if there are any. */
  readonly difference?: Difference;
}

export interface ComparedPlan {
  readonly name: string;
  readonly status: 'converged' | 'not converged' | 'not run';
  /** From 1, by the least ESS per second. Only a plan that converged has one. */
  readonly rank?: number;
  /** Why it has none. */
  readonly reason?: string;
  readonly plan?: Plan;
  readonly length?: RunLength;
  /** CPU time spent on choosing that length. It is in no figure. */
  readonly pilotSeconds: number;
  /** One for each seed. */
  readonly runs: readonly ComparedRun[];
  /** The medians over the runs, but the worst R-hat of any and the divergences of all. */
  readonly figures?: SamplerFigures;
}

export interface PlanAgreement extends Difference {
  readonly plans: readonly [string, string];
  /** Unknown unless both converged, since the errors cannot be trusted otherwise. */
  readonly agree?: boolean;
}

export interface SamplerComparison {
  /** In the order given. */
  readonly plans: readonly ComparedPlan[];
  /** For each pair of plans that ran, with their seeds pooled. */
  readonly agreement: readonly PlanAgreement[];
}

/** `reason` is why it has no trials. */
export type Entry = Pick<ComparedPlan, 'name' | 'reason' | 'plan' | 'length' | 'pilotSeconds'> & {
  readonly trials: readonly Trial[];
};

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Of those that are numbers. */
function quantile(values: readonly number[], probability: number): number {
  const sorted = Float64Array.from(values.filter((value) => !Number.isNaN(value))).sort();
  return sorted.length > 0 ? quantileOf(sorted, probability) : NaN;
}

function figuresOf({ cpuSeconds, steps, quantities }: Trial, variances: readonly number[]): SamplerFigures {
  const varying = quantities.filter(varies);
  const sizes = varying.map(({ essBulk }) => essBulk);
  const [leastEss, medianEss] = [quantile(sizes, 0), quantile(sizes, 0.5)];
  const evaluations = sum(steps.map((step) => step.evaluations));
  const rejecting = steps.filter(({ acceptance }) => !Number.isNaN(acceptance));
  const jumps = quantities.map(({ squaredJump }, k) => squaredJump / variances[k]).filter(Number.isFinite);
  return {
    cpuSeconds,
    evaluations,
    leastEss,
    medianEss,
    leastEssPerSecond: leastEss / cpuSeconds,
    medianEssPerSecond: medianEss / cpuSeconds,
    leastEssPerEvaluation: leastEss / evaluations,
    medianEssPerEvaluation: medianEss / evaluations,
    worstRhat: varying.length > 0 ? highest(varying, ({ rhat }) => rhat).rhat : NaN,
    acceptance:
      sum(rejecting.map((step) => step.acceptance * step.evaluations)) /
      sum(rejecting.map((step) => step.evaluations)),
    jump: sum(jumps) / jumps.length,
    divergences: sum(steps.map((step) => step.divergences)),
  };
}

function overSeeds(runs: readonly ComparedRun[]): SamplerFigures {
  const all = (key: string): number[] => runs.map(({ figures }) => figures[key as keyof SamplerFigures]);
  const medians = Object.keys(runs[0].figures).map((key) => [key, quantile(all(key), 0.5)]);
  return {
    ...(Object.fromEntries(medians) as SamplerFigures),
    worstRhat: highest(all('worstRhat'), (rhat) => rhat),
    divergences: sum(all('divergences')),
  };
}

/** Each run must have converged, and to the same place: all chains of a run can share a wrong mode. */
function faultOfPlan(trials: readonly Trial[]): string | undefined {
  const faults = trials.flatMap(({ fault }) => fault ?? []);
  if (faults.length > 0)
    return trials.length === 1
      ? faults[0]
      : `${faults.length} of ${trials.length} seeds failed; in the first of those, ${faults[0]}`;
  const pairs = pairsOf(trials);
  const apart = pairs
    .map(([a, b]) => largestDifference([a], [b], pairs.length))
    .find((each) => !isChance(each));
  return apart && `its seeds disagree: ${describeDifference(apart)}`;
}

export function standingsOf(entries: readonly Entry[]): SamplerComparison {
  const all = entries.flatMap(({ trials }) => trials);
  const sound = all.filter(({ fault }) => !fault);
  // One unit of distance for all plans, since a chain that barely moves has a small variance of its own.
  const trusted = sound.length > 0 ? sound : all;
  const variances = all[0].quantities.map((_, k) =>
    quantile(
      trusted.map(({ quantities }) => (varies(quantities[k]) ? quantities[k].sd ** 2 : NaN)),
      0.5,
    ),
  );
  function runOf(trial: Trial): ComparedRun {
    const others = sound.filter((each) => each !== trial);
    const difference = others.length > 0 ? largestDifference([trial], others, all.length) : undefined;
    return { ...trial, figures: figuresOf(trial, variances), difference };
  }

  const plans = entries.map(({ trials, ...entry }): ComparedPlan => {
    if (trials.length === 0) return { ...entry, status: 'not run', runs: [] };
    const [reason, runs] = [faultOfPlan(trials), trials.map(runOf)];
    return {
      ...entry,
      status: reason ? 'not converged' : 'converged',
      reason,
      runs,
      figures: overSeeds(runs),
    };
  });
  const converged = plans.filter(({ status }) => status === 'converged');
  const speed = ({ figures }: ComparedPlan): number => figures!.leastEssPerSecond;
  const pairs = pairsOf(plans.filter(({ runs }) => runs.length > 0));
  return {
    plans: plans.map((plan) =>
      converged.includes(plan)
        ? { ...plan, rank: 1 + converged.filter((other) => speed(other) > speed(plan)).length }
        : plan,
    ),
    agreement: pairs.map(([a, b]) => {
      const difference = largestDifference(a.runs, b.runs, pairs.length);
      const known = converged.includes(a) && converged.includes(b);
      return { plans: [a.name, b.name], ...difference, agree: known ? isChance(difference) : undefined };
    }),
  };
}
