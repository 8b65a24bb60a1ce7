import type { Samples } from '../chains/samples.js';
import { imposedBy } from '../plan/imposed.js';
import { warnOfEffectiveSize, warnOfRhat } from './convergence.js';
import { warnOfModes, warnOfStuckChains } from './modes.js';
import { warnOfEnergy, warnOfKernel } from './statistics.js';
import { type ParameterSummary, summarise } from './summary.js';
import { someOf } from './wording.js';

export const FEWEST_DRAWS = 100;
/** A derived value that varies by less than this share of its size is a constant with rounding errors. */
export const ROUNDING = 1e-13;

const varies = ({ mean, sd }: ParameterSummary): boolean => sd > ROUNDING * Math.abs(mean);

function warnOfNonNumbers(rows: readonly ParameterSummary[]): string[] {
  const broken = rows.filter(({ mean }) => !Number.isFinite(mean)).map(({ parameter }) => parameter);
  if (broken.length === 0) return [];
  return [
    `Some draws of ${someOf(broken)} are infinite or not numbers, so they have no mean. Check the expression for ` +
      'an overflow, a division by 0, or the log or root of a negative value.',
  ];
}

/** What is wrong with a run and what to try, the gravest first. Empty when nothing was found. */
export function diagnose(run: Samples): string[] {
  // What a cut imposes was sampled, and is to be judged, elsewhere.
  const imposed = imposedBy(run.plan);
  const samples = { ...run, names: run.names.filter((name) => !imposed.includes(name)) };
  const { chains, draws, kernels } = samples;
  const rows = summarise(samples);
  const others = [...kernels.flatMap((kernel) => warnOfKernel(kernel, samples)), ...warnOfNonNumbers(rows)];
  if (draws < FEWEST_DRAWS) {
    return [
      `Too few draws to tell whether the run has converged: ${draws} per chain. Do not use these results. ` +
        `Take at least ${FEWEST_DRAWS}, and usually 1000.`,
      ...others,
    ];
  }
  const varying = rows.filter(varies);
  const apart = [...warnOfStuckChains(samples), ...warnOfModes(samples)];
  return [
    ...apart,
    ...warnOfRhat(varying, chains),
    // Chains that lie apart have a small effective size, which more draws would not cure.
    ...(apart.length > 0 ? [] : warnOfEffectiveSize(varying, chains, draws)),
    ...others,
    ...warnOfEnergy(samples),
  ];
}
